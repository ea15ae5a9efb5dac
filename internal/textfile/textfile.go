// Package textfile reads text as people have it: compressed with gzip, in UTF-16, with a
// byte-order mark, with the line ends of any system, or with Latin-1 letters in it.
package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the limit on the bytes of a file, before and after decompression.
const MaxSize = 256 << 20

var errTooLarge = fmt.Errorf("the input is larger than the limit of %d MiB", MaxSize>>20)

// Read returns all of r as UTF-8 with \n at the ends of lines.
func Read(r io.Reader) (string, error) {
	text, err := readLimited(r)
	if err == nil && strings.HasPrefix(text, "\x1f\x8b") {
		text, err = gunzip(text)
	}
	if err != nil {
		return "", err
	}
	if wide := wideEncoding(text); wide != nil {
		if text, err = wide.NewDecoder().String(text); err != nil {
			return "", err
		}
	}
	for _, other := range otherFormats {
		if strings.HasPrefix(text[min(other.offset, len(text)):], other.magic) {
			return "", fmt.Errorf("the input is %s, and only gzip is read: unpack it first", other.name)
		}
	}
	text = strings.ReplaceAll(repairLatin1(text), "\ufeff", "")
	if strings.HasPrefix(text, "version https://git-lfs.") {
		return "", errors.New("the input is a Git LFS pointer, not the file itself: run `git lfs pull`")
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

var otherFormats = []struct {
	offset      int
	magic, name string
}{
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "PK\x03\x04", "a zip archive"},
	{0, "BZh", "compressed with bzip2"},
	{0, "\xfd7zXZ\x00", "compressed with xz"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd"},
}

// readLimited never holds more than twice the text, and of a regular file only the text.
func readLimited(r io.Reader) (string, error) {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return readSized(r, info.Size())
		}
	}
	var chunks [][]byte
	for size := 0; ; {
		chunk := bytes.NewBuffer(make([]byte, 0, min(size+4096, 4<<20)))
		n, err := chunk.ReadFrom(io.LimitReader(r, int64(chunk.Cap()-2*bytes.MinRead)))
		size += int(n)
		if size > MaxSize {
			return "", errTooLarge
		}
		if err != nil {
			return "", err
		}
		if n == 0 {
			var text strings.Builder
			text.Grow(size)
			for _, chunk := range chunks {
				text.Write(chunk)
			}
			return text.String(), nil
		}
		chunks = append(chunks, chunk.Bytes())
	}
}

func readSized(r io.Reader, expected int64) (string, error) {
	if expected > MaxSize {
		return "", errTooLarge
	}
	var text strings.Builder
	text.Grow(int(expected))
	n, err := io.Copy(&text, io.LimitReader(r, MaxSize+1))
	if n > MaxSize {
		return "", errTooLarge
	}
	return text.String(), err
}

// gunzip measures before it keeps anything, so that a bomb costs no memory.
func gunzip(packed string) (string, error) {
	var size int64
	r, err := gzip.NewReader(strings.NewReader(packed))
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(r, MaxSize+1))
	}
	if err == nil {
		err = r.Reset(strings.NewReader(packed))
	}
	if err != nil {
		return "", fmt.Errorf("the gzip data is truncated or damaged: %w", err)
	}
	return readSized(r, size)
}

// wideEncoding goes by the byte-order mark, or else by the zeros of a first character in ASCII.
func wideEncoding(text string) encoding.Encoding {
	switch {
	case len(text) < 2:
		return nil
	case strings.HasPrefix(text, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(text, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case text[:2] == "\xff\xfe" || text[0] != 0 && text[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case text[:2] == "\xfe\xff" || text[0] == 0 && text[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// repairLatin1 takes each byte that is not part of a UTF-8 character for a Latin-1 one.
func repairLatin1(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var repaired strings.Builder
	repaired.Grow(len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if size == 1 {
			r = rune(text[0])
		}
		repaired.WriteRune(r)
		text = text[size:]
	}
	return repaired.String()
}
