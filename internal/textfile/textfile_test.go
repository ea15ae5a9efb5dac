package textfile_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/chcsplit/chcsplit/internal/textfile"
)

const clean = "; déjà vu\n(check-sat)\n(exit)\n"

func encoded(t *testing.T, e encoding.Encoding) string {
	t.Helper()
	text, err := e.NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func packed(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return out.String()
}

func TestVariantsGiveTheCleanText(t *testing.T) {
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + clean,
		"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"CR after a comment":  strings.Replace(clean, "\n", "\r", 1),
		"Latin-1":             encoded(t, charmap.ISO8859_1),
		"UTF-16LE":            encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":            encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, unmarked":  encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, unmarked":  encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":              encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":                packed(t, clean),
		"gzip in two members": packed(t, clean[:5]) + packed(t, clean[5:]),
		"gzip of UTF-16":      packed(t, encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))),
	} {
		if got, err := textfile.Read(iotest.OneByteReader(strings.NewReader(text))); got != clean || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestLongPipedTextIsKeptWhole(t *testing.T) {
	text := strings.Repeat(clean, 50_000)
	if got, err := textfile.Read(iotest.HalfReader(strings.NewReader(text))); got != text || err != nil {
		t.Errorf("got %d of %d bytes, %v", len(got), len(text), err)
	}
}

func TestRefusals(t *testing.T) {
	huge, err := os.Create(filepath.Join(t.TempDir(), "huge"))
	if err != nil || huge.Truncate(textfile.MaxSize+1) != nil {
		t.Fatal("cannot make a sparse file")
	}
	t.Cleanup(func() { _ = huge.Close() })
	for _, c := range []struct {
		input io.Reader
		want  string
	}{
		{huge, "larger than the limit of 256 MiB"},
		{strings.NewReader(strings.Repeat(packed(t, strings.Repeat(" ", 1<<20)), 257)), "larger than the limit of 256 MiB"},
		{strings.NewReader(packed(t, clean)[:20]), "gzip data is truncated"},
		{strings.NewReader("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n"), "Git LFS pointer"},
		{strings.NewReader("\xfd7zXZ\x00\x00"), "compressed with xz"},
		{strings.NewReader("PK\x03\x04"), "zip archive"},
		{strings.NewReader(packed(t, "in.smt2"+strings.Repeat("\x00", 250)+"ustar\x0000")), "tar archive"},
		{iotest.ErrReader(io.ErrClosedPipe), "closed pipe"},
	} {
		if _, err := textfile.Read(c.input); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
