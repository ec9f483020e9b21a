// Package charset finds the encoding of a problem file or a settings file from its bytes.
package charset

import (
	"encoding/binary"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// ToUTF8 converts UTF-16, Windows-1252 or a code page that XML declares. What it cannot
// place comes out as invalid UTF-8, for the caller to refuse.
func ToUTF8(data []byte) []byte {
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

// fromUTF16 stops at the first fault and marks it with a byte that is not UTF-8.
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
