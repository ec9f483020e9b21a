// Package source reads problem files into clean UTF-8 text, whatever their format.
package source

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// MaxBytes limits the size of all the files of one problem together, once unpacked.
const MaxBytes = 32 << 20

// File is the text of a file: UTF-8 with no byte-order mark, whose lines end in "\n", and
// whose only other control character is the tab.
type File struct {
	Name string
	Text []byte
	// FirstReading asks for the first release's reading where today's differs, so that a
	// checkpoint made under it can resume.
	FirstReading bool

	packed bool
}

// At returns the position of a byte of Text.
func (f File) At(offset int) draft.Pos {
	return draft.Pos{File: f.Name, Line: 1 + bytes.Count(f.Text[:offset], []byte("\n"))}
}

// Stem returns the file's name without its folder and extension.
func (f File) Stem() string {
	name := f.unpackedName()
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Extension returns the file's extension in lower case: ".wcsp" for a packed a.wcsp.gz.
func (f File) Extension() string { return strings.ToLower(filepath.Ext(f.unpackedName())) }

func (f File) unpackedName() string {
	name := filepath.Base(f.Name)
	extension := filepath.Ext(name)
	if f.packed && slices.Contains([]string{".gz", ".xz", ".bz2"}, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

// Read reads the files of one problem, and unpacks gzip, xz and bzip2. The path "-" means standard input.
func Read(paths ...string) ([]File, error) {
	var files []File
	room := MaxBytes
	for _, path := range paths {
		data, err := readUpTo(path, room+1)
		if path == "-" {
			path = "stdin"
		}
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
		if len(data) > room {
			return nil, draft.Pos{File: path}.Errorf("the input is past the limit of %d MiB; use a smaller problem", MaxBytes>>20)
		}
		data, packed, err := unpack(path, data, room)
		if err != nil {
			return nil, err
		}
		room -= len(data)
		f, err := Decode(path, data)
		if err != nil {
			return nil, err
		}
		f.packed = packed
		files = append(files, f)
	}
	return files, nil
}

func readUpTo(path string, limit int) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(io.LimitReader(os.Stdin, int64(limit)))
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, int64(limit)))
	return data, errors.Join(err, f.Close())
}
