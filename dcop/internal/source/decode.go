package source

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/internal/charset"
)

// Decode cleans the bytes of a file in UTF-8, UTF-16, Latin-1 or a code page that it declares.
func Decode(path string, data []byte) (File, error) {
	if name := packing(data); name != "" {
		return File{}, draft.Pos{File: path}.Errorf(`the file is packed with %s; unpack it first, or pipe it in and name "-"`, name)
	}
	data = bytes.TrimLeft(charset.ToUTF8(data), "\ufeff")
	data = bytes.TrimRight(data, "\x1a") // DOS marks the end of a file.
	if bytes.ContainsRune(data, '\r') {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	f := File{Name: path, Text: data}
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
