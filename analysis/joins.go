package analysis

import (
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/unionfind"
)

func linksByBlock(p *lastwrite.Partition) map[*lastwrite.Block][]lastwrite.Link {
	blocks := map[*flow.Write]*lastwrite.Block{}
	for _, block := range p.Blocks {
		for _, write := range block.Writes {
			blocks[write] = block
		}
	}
	links := map[*lastwrite.Block][]lastwrite.Link{}
	for _, link := range p.Links {
		links[blocks[link.Write]] = append(links[blocks[link.Write]], link)
	}
	return links
}

func indicesOf[T comparable](items []T) map[T]int {
	indices := make(map[T]int, len(items))
	for i, item := range items {
		indices[item] = i
	}
	return indices
}

// connect describes the links of a block, and pairs the first link of each access with its later
// ones. Tests that are compared with each other count as one access.
func connect(block *lastwrite.Block, found []lastwrite.Link) (links []Link, joins []Join) {
	writes, accesses := indicesOf(block.Writes), indicesOf(block.Accesses)
	compared := unionfind.New(len(block.Accesses))
	for i, access := range block.Accesses {
		for _, other := range access.Compared {
			compared.Union(i, accesses[other])
		}
	}
	links, joins = []Link{}, []Join{}
	firstLinks := map[int]Link{}
	for _, l := range found {
		link := Link{Write: writes[l.Write], Read: accesses[l.Access], Cause: cause(l)}
		links = append(links, link)
		first, linked := firstLinks[compared.Find(link.Read)]
		if !linked {
			firstLinks[compared.Find(link.Read)] = link
			continue
		}
		join := Join{Read: link.Read, Writes: [2]int{first.Write, link.Write}, Cause: link.Cause}
		if join.Cause == mayMeet {
			join.Cause = first.Cause
		}
		joins = append(joins, join)
	}
	return links, joins
}

const mayMeet = "may-meet"

func cause(link lastwrite.Link) string {
	switch {
	case link.Unasked:
		return "not-tried"
	case link.Undecided:
		return "undecided"
	}
	return mayMeet
}
