package source

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// Decode cleans the bytes of a file in UTF-8, UTF-16, Latin-1 or a code page that it declares.
func Decode(name string, data []byte) (File, error) {
	for _, signature := range []string{"\x1f\x8b", "\xfd7zXZ", "BZh91AY", "PK\x03\x04", "\x28\xb5\x2f\xfd", "\x5d\x00\x00\x80"} {
		if bytes.HasPrefix(data, []byte(signature)) {
			return File{}, draft.Pos{File: name}.Errorf(`the file is compressed; unpack it first, or pipe it in and name "-"`)
		}
	}
	data = bytes.TrimLeft(toUTF8(data), "\ufeff")
	data = bytes.TrimRight(data, "\x1a") // DOS marks the end of a file.
	if bytes.ContainsRune(data, '\r') {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	f := File{Name: name, Text: data}
	for at := 0; at < len(f.Text); {
		r, size := utf8.DecodeRune(f.Text[at:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return File{}, f.At(at).Errorf("this line is not UTF-8 text; save the file as UTF-8")
		}
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return File{}, f.At(at).Errorf("this line holds the control character %U; remove it", r)
		}
		at += size
	}
	return f, nil
}

// toUTF8 leaves what it cannot place as it is, for Decode to refuse.
func toUTF8(data []byte) []byte {
	switch {
	case len(data) < 2:
		return data
	// Without a byte-order mark, the first character is ASCII and shows the order.
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return fromUTF16(data, binary.LittleEndian)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return fromUTF16(data, binary.BigEndian)
	case utf8.Valid(data):
		return data
	}
	page := declaredPage(data)
	if page == nil && looksWestern(data) {
		page = charmap.Windows1252 // It holds every printable character of Latin-1.
	}
	if page == nil {
		return data
	}
	text := make([]byte, 0, len(data)+len(data)/8)
	for _, b := range data {
		r := page.DecodeByte(b)
		if r == utf8.RuneError {
			return append(text, 0xff)
		}
		text = utf8.AppendRune(text, r)
	}
	return text
}

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)`)

// declaredPage returns the code page that an XML declaration names, or nil.
func declaredPage(data []byte) *charmap.Charmap {
	m := declaration.FindSubmatch(data[:min(len(data), 256)])
	if m == nil {
		return nil
	}
	plain := strings.NewReplacer("-", "", "_", "", " ", "").Replace
	for _, e := range charmap.All {
		if page, ok := e.(*charmap.Charmap); ok && strings.EqualFold(plain(page.String()), plain(string(m[1]))) {
			return page
		}
	}
	return nil
}

// looksWestern reports whether the bytes past ASCII are scattered, as accents are. Words in
// another script come in runs, and a valid UTF-8 sequence means that encodings are mixed.
func looksWestern(data []byte) bool {
	run := 0
	for at, b := range data {
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		_, size := utf8.DecodeRune(data[at:])
		if run++; run > 2 || size > 1 {
			return false
		}
	}
	return true
}

// fromUTF16 stops at the first fault and marks it with a byte that Decode refuses.
func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	var text []byte
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == utf8.RuneError {
				break
			}
			data = data[2:]
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		text = append(text, 0xff)
	}
	return text
}
