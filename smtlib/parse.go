package smtlib

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"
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
		n := p.here()
		switch {
		case p.offset == len(text) && len(p.open) == 0:
			return Expr{}, io.EOF
		case p.offset == len(text):
			return Expr{}, p.errorAt(p.pending[0], "unexpected end of file: this parenthesis is never closed; is the file truncated?")
		case len(p.pending)+len(p.tree.nodes) > maxTokens:
			return Expr{}, p.errorAt(p.pending[0], fmt.Sprintf("the command is longer than the limit of %d tokens", maxTokens))
		case text[p.offset] == '(':
			if len(p.open) == maxDepth {
				return Expr{}, p.errorAt(n, fmt.Sprintf("parentheses are nested deeper than the limit of %d", maxDepth))
			}
			p.offset++
			p.open, p.pending = append(p.open, len(p.pending)), append(p.pending, n)
		case text[p.offset] == ')':
			if len(p.open) == 0 {
				return Expr{}, p.errorAt(n, "unexpected ): no parenthesis is open")
			}
			p.offset++
			p.closeList()
		default:
			if cause := p.token(&n); cause != "" {
				return Expr{}, p.errorAt(n, cause)
			}
			p.pending = append(p.pending, n)
		}
	}
	p.tree.nodes = append(p.tree.nodes, p.pending[0])
	return Expr{&p.tree, int32(len(p.tree.nodes) - 1)}, nil
}

func (p *Parser) here() node {
	return node{start: int32(p.offset), pos: Pos{p.line, int32(p.offset-p.lineStart) + 1}}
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

func (p *Parser) skipBlanks() {
	text, i := p.tree.text, p.offset
	for ; i < len(text); i++ {
		switch text[i] {
		case ' ', '\t', '\r', '\f':
		case '\n':
			p.line, p.lineStart = p.line+1, i+1
		case ';':
			for i+1 < len(text) && text[i+1] != '\n' {
				i++
			}
		default:
			p.offset = i
			return
		}
	}
	p.offset = i
}

// endsToken is true for fewer characters than the standard forbids in a symbol: tools write
// # ' and , without bars.
var endsToken = func() (table [256]bool) {
	for c := range table {
		table[c] = c <= ' ' || c == 0x7f || strings.IndexByte(`()";|`, byte(c)) >= 0
	}
	return table
}()

// token reads a token into n, and returns what is wrong with it.
func (p *Parser) token(n *node) string {
	text, end := p.tree.text, p.offset
	switch first := text[end]; {
	case first == '|' || first == '"':
		return p.delimited(n, first)
	case endsToken[first]:
		return fmt.Sprintf("unexpected control character 0x%02x: is this a text file?", first)
	}
	for ; end < len(text) && !endsToken[text[end]]; end++ {
		if !utf8.RuneStart(text[end]) {
			p.lineStart++
		}
	}
	kind, ok := classify(text[p.offset:end])
	n.kind, n.end, p.offset = kind, int32(end), end
	if !ok {
		return "malformed number"
	}
	return ""
}

func (p *Parser) delimited(n *node, delimiter byte) string {
	text := p.tree.text
	for i := p.offset + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\n':
			p.line, p.lineStart = p.line+1, i+1
		case !utf8.RuneStart(c):
			p.lineStart++
		case c != delimiter:
		case c == '"' && i+1 < len(text) && text[i+1] == '"':
			i++
		default:
			n.kind, n.end, p.offset = exprQuoted, int32(i+1), i+1
			if c == '"' {
				n.kind = exprString
			}
			return ""
		}
	}
	return fmt.Sprintf("unexpected end of file: this %c is never closed; is the file truncated?", delimiter)
}

func classify(token string) (kind exprKind, ok bool) {
	const digits = "0123456789"
	only := func(text, allowed string) bool { return text != "" && strings.Trim(text, allowed) == "" }
	switch first := token[0]; {
	case first == ':':
		return exprKeyword, true
	case first >= '0' && first <= '9':
		whole, fraction, isDecimal := strings.Cut(token, ".")
		if isDecimal {
			return exprDecimal, only(whole, digits) && (fraction == "" || only(fraction, digits))
		}
		return exprNumeral, only(whole, digits)
	case strings.HasPrefix(token, "#x"):
		return exprBits, only(token[2:], digits+"abcdefABCDEF")
	case strings.HasPrefix(token, "#b"):
		return exprBits, only(token[2:], "01")
	}
	return exprSymbol, true
}
