package analysis

import (
	"github.com/chcsplit/chcsplit/internal/flow"
	"github.com/chcsplit/chcsplit/internal/lastwrite"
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

// joins pairs the first link of each access with its later ones. Tests that are compared with
// each other count as one access.
func joins(block *lastwrite.Block, links []lastwrite.Link) []Join {
	writes, accesses := indicesOf(block.Writes), indicesOf(block.Accesses)
	compared := unionfind.New(len(block.Accesses))
	for i, access := range block.Accesses {
		for _, other := range access.Compared {
			compared.Union(i, accesses[other])
		}
	}
	found, firstLinks := []Join{}, map[int]lastwrite.Link{}
	for _, link := range links {
		group := compared.Find(accesses[link.Access])
		first, linked := firstLinks[group]
		if !linked {
			firstLinks[group] = link
			continue
		}
		join := Join{Read: accesses[link.Access], Writes: [2]int{writes[first.Write], writes[link.Write]}, Cause: "may-meet"}
		switch {
		case link.Unasked:
			join.Cause = "not-tried"
		case link.Undecided || first.Undecided:
			join.Cause = "undecided"
		}
		found = append(found, join)
	}
	return found
}
