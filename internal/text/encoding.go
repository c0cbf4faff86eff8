package text

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrNotUnicode means that a file is neither UTF-8 nor UTF-16, and may be in a code page.
var ErrNotUnicode = errors.New("the text is not UTF-8 or UTF-16")

// Encoding is how a file was saved, so that it can be saved the same way again.
type Encoding struct {
	mark  string
	codec encoding.Encoding // nil for UTF-8
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	// UTF-32LE comes first because its mark starts with that of UTF-16LE.
	marked = []Encoding{
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xef\xbb\xbf", nil},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	}
)

// Decode returns a file's text as UTF-8 without a byte-order mark. Line ends stay as they are.
func Decode(data []byte) ([]byte, Encoding, error) {
	found := detect(data)
	data = data[len(found.mark):]
	if found.codec == nil {
		if !utf8.Valid(data) {
			return nil, found, fmt.Errorf("line %d: %w", firstInvalidLine(data), ErrNotUnicode)
		}
		return data, found, nil
	}
	decoded, err := found.codec.NewDecoder().Bytes(data)
	if err != nil {
		return nil, found, fmt.Errorf("decoding %v: %w", found.codec, err)
	}
	// The decoder replaces what it cannot read without saying so.
	if again, err := found.codec.NewEncoder().Bytes(decoded); err != nil || !bytes.Equal(again, data) {
		return nil, found, fmt.Errorf("the file starts as %v but is cut short or mixes encodings", found.codec)
	}
	return decoded, found, nil
}

// Encode is the reverse of Decode.
func (e Encoding) Encode(content []byte) ([]byte, error) {
	if e.codec != nil {
		var err error
		if content, err = e.codec.NewEncoder().Bytes(content); err != nil {
			return nil, fmt.Errorf("encoding as %v: %w", e.codec, err)
		}
	}
	return append([]byte(e.mark), content...), nil
}

func detect(data []byte) Encoding {
	for _, candidate := range marked {
		if bytes.HasPrefix(data, []byte(candidate.mark)) {
			return candidate
		}
	}
	// Without a mark, UTF-16 shows in the zero half of an ASCII character.
	switch {
	case len(data) < 2:
	case data[0] != 0 && data[1] == 0:
		return Encoding{codec: utf16LE}
	case data[0] == 0 && data[1] != 0:
		return Encoding{codec: utf16BE}
	}
	return Encoding{}
}

func firstInvalidLine(data []byte) int {
	number := 1
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) {
			break
		}
		number++
	}
	return number
}
