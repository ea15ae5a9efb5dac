package smtlib

// Blanks, comments and tokens.

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

func (p *Parser) skipBlanks() {
	text, i := p.tree.text, p.offset
	for ; i < len(text); i++ {
		switch text[i] {
		case ' ', '\t', '\r', '\f':
		case '\n':
			p.line, p.lineStart = p.line+1, i+1
			for i+4 < len(text) && text[i+1:i+5] == "    " { // indentation is half of many files
				i += 4
			}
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
	case strings.HasPrefix(text[end:], "\x1b["):
		return "unexpected colour code of a terminal: write the file without colours"
	case endsToken[first]:
		return fmt.Sprintf("unexpected control character 0x%02x: is this a text file?", first)
	}
	var anyBits byte
	for ; end < len(text) && !endsToken[text[end]]; end++ {
		anyBits |= text[end]
	}
	if anyBits >= utf8.RuneSelf {
		p.lineStart += end - p.offset - utf8.RuneCountInString(text[p.offset:end])
		if i := strings.IndexFunc(text[p.offset:end], isInvisible); i >= 0 {
			r, _ := utf8.DecodeRuneInString(text[p.offset+i:])
			return fmt.Sprintf("unexpected non-breaking or invisible space %U: replace it with a plain one", r)
		}
	}
	kind, ok := classify(text[p.offset:end])
	n.kind, n.end, p.offset = kind, int32(end), end
	if !ok {
		return "malformed number"
	}
	return ""
}

// isInvisible is true for the spaces that come with text copied from a web page.
func isInvisible(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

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

// classify returns the kind of a token, and whether it is well formed.
func classify(token string) (kind exprKind, ok bool) {
	switch first := token[0]; {
	case first == ':':
		return exprKeyword, true
	case first >= '0' && first <= '9':
		if areDigits(token, 10) {
			return exprNumeral, true
		}
		whole, fraction, _ := strings.Cut(token, ".")
		return exprDecimal, areDigits(whole, 10) && (fraction == "" || areDigits(fraction, 10))
	case first != '#':
	case strings.HasPrefix(token, "#x"):
		return exprBits, areDigits(token[2:], 16)
	case strings.HasPrefix(token, "#b"):
		return exprBits, areDigits(token[2:], 2)
	}
	return exprSymbol, true
}

func areDigits(text string, base byte) bool {
	for _, c := range []byte(text) {
		if c-'0' >= min(base, 10) && (base != 16 || (c|0x20)-'a' >= 6) {
			return false
		}
	}
	return text != ""
}
