// Package source reads problem files into clean UTF-8 text, whatever their format.
package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// MaxBytes limits the size of all the files of one problem together.
const MaxBytes = 32 << 20

// File is the text of a file: UTF-8 with no byte-order mark, whose lines end in "\n", and
// whose only other control character is the tab.
type File struct {
	Name string
	Text []byte
}

// At returns the position of a byte of Text.
func (f File) At(offset int) draft.Pos {
	return draft.Pos{File: f.Name, Line: 1 + bytes.Count(f.Text[:offset], []byte("\n"))}
}

// Read reads the files of one problem.
func Read(paths ...string) ([]File, error) {
	var files []File
	room := MaxBytes
	for _, path := range paths {
		data, err := readUpTo(path, room+1)
		if err != nil {
			cause := err
			if e, ok := errors.AsType[*fs.PathError](err); ok {
				cause = e.Err
			}
			return nil, &draft.Error{
				Pos: draft.Pos{File: path}, Err: err,
				Message: "cannot read the file (" + cause.Error() + "); check the path",
			}
		}
		if room -= len(data); room < 0 {
			return nil, draft.Pos{File: path}.Errorf("the input is past the limit of %d MiB; use a smaller problem", MaxBytes>>20)
		}
		f, err := Decode(path, data)
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

func readUpTo(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, int64(limit)))
	return data, errors.Join(err, f.Close())
}

// Decode cleans the bytes of a file in UTF-8, or in UTF-16 with a byte-order mark.
func Decode(name string, data []byte) (File, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		data = fromUTF16(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		data = fromUTF16(data, binary.BigEndian)
	}
	data = bytes.TrimLeft(data, "\ufeff")
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	f := File{Name: name, Text: bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))}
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
