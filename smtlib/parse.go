package smtlib

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A Parser splits text into s-expressions. It does not recurse.
type Parser struct {
	tree      tree
	offset    int
	line      int32
	lineStart int    // moved on by multi-byte characters, so that columns count characters
	pending   []node // the open lists, each followed by its items so far
	open      []int  // indices into pending
}

// NewParser returns a parser at the start of text.
func NewParser(text string) *Parser { return &Parser{tree: tree{text: text}, line: 1} }

// Parse returns all s-expressions of text.
func Parse(text string) ([]Expr, error) {
	var exprs []Expr
	for p := NewParser(text); ; {
		e, err := p.Next()
		if err == io.EOF { //nolint:errorlint // Next does not wrap it
			return exprs, nil
		}
		if err != nil {
			return nil, err
		}
		exprs = append(exprs, e.Clone())
	}
}

// Next returns the next s-expression, which is valid until the following call, or an *Error.
// At the end of the text it returns io.EOF.
func (p *Parser) Next() (Expr, error) {
	text := p.tree.text
	if len(text) > math.MaxInt32 {
		return Expr{}, p.errorAt(p.here(), "the text is longer than 2 GiB")
	}
	p.tree.nodes, p.pending, p.open = p.tree.nodes[:0], p.pending[:0], p.open[:0]
	for len(p.open) > 0 || len(p.pending) == 0 {
		p.skipBlanks()
		switch {
		case p.offset == len(text) && len(p.open) == 0:
			return Expr{}, io.EOF
		case p.offset == len(text):
			return Expr{}, p.errorAt(p.pending[0], "unexpected end of file: this parenthesis is never closed; is the file truncated?")
		case len(p.pending)+len(p.tree.nodes) == measureAt && text[p.offset] != ')' && !p.makeRoom():
			return Expr{}, p.errorAt(p.pending[0], fmt.Sprintf("the command is longer than the limit of %d tokens", maxTokens))
		case text[p.offset] == '(':
			if len(p.open) == maxDepth {
				return Expr{}, p.errorAt(p.here(), fmt.Sprintf("parentheses are nested deeper than the limit of %d", maxDepth))
			}
			p.open = append(p.open, len(p.pending))
			p.begin()
			p.offset++
		case text[p.offset] == ')':
			if len(p.open) == 0 {
				return Expr{}, p.errorAt(p.here(), "unexpected ): no parenthesis is open")
			}
			p.offset++
			p.closeList()
		default:
			n := p.begin()
			if cause := p.token(n); cause != "" {
				return Expr{}, p.errorAt(*n, cause)
			}
		}
	}
	p.tree.nodes = append(p.tree.nodes, p.pending[0])
	return Expr{&p.tree, int32(len(p.tree.nodes) - 1)}, nil
}

// measureAt is the number of tokens at which a command is measured before more of it is kept.
const measureAt = 1 << 17

// makeRoom counts the rest of the command, and allocates for it unless it is too long. So a
// command past the limit costs no memory, and a long one is not copied as it grows.
func (p *Parser) makeRoom() bool {
	ahead, open := p.fork(), slices.Clone(p.open)
	tokens, pending, mostPending := measureAt, len(p.pending), len(p.pending)
	for len(open) > 0 && len(open) <= maxDepth && tokens <= maxTokens {
		ahead.skipBlanks()
		if ahead.offset == len(p.tree.text) {
			break
		}
		switch c := p.tree.text[ahead.offset]; {
		case c == ')':
			ahead.offset++
			pending, open = open[len(open)-1]+1, open[:len(open)-1]
			continue
		case c == '(':
			ahead.offset++
			open = append(open, pending)
		case ahead.token(&node{}) != "":
			open = nil // Next stops there too
		}
		tokens, pending = tokens+1, pending+1
		mostPending = max(mostPending, pending)
	}
	if tokens > maxTokens {
		return false
	}
	p.tree.nodes = slices.Grow(p.tree.nodes, tokens-len(p.tree.nodes))
	p.pending = slices.Grow(p.pending, mostPending-len(p.pending))
	return true
}

// fork returns another parser at the same place.
func (p *Parser) fork() *Parser {
	return &Parser{tree: tree{text: p.tree.text}, offset: p.offset, line: p.line, lineStart: p.lineStart}
}

func (p *Parser) pos() Pos { return Pos{p.line, int32(p.offset-p.lineStart) + 1} }

func (p *Parser) here() node { return node{start: int32(p.offset), pos: p.pos()} }

// begin adds a pending node. Filling it in place is much faster than copying it there.
func (p *Parser) begin() *node {
	p.pending = append(p.pending, node{})
	n := &p.pending[len(p.pending)-1]
	n.start, n.pos = int32(p.offset), p.pos()
	return n
}

func (p *Parser) errorAt(n node, cause string) error {
	line, _, _ := strings.Cut(p.tree.text[n.start:], "\n")
	return &Error{Pos: n.pos, Cause: cause, Text: abridge(line, 120)}
}

func (p *Parser) closeList() {
	at := p.open[len(p.open)-1]
	list, items := &p.pending[at], p.pending[at+1:]
	list.end, list.first, list.count = int32(p.offset), int32(len(p.tree.nodes)), int32(len(items))
	p.tree.nodes = append(p.tree.nodes, items...)
	p.open, p.pending = p.open[:len(p.open)-1], p.pending[:at+1]
}
