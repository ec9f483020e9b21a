// Package settings reads the program's own YAML files into structs, strictly.
//
// A file may be private, so an error gives its line and key, and never quotes a value.
//
// A struct's fields are named by tags, `yaml:"name"` or `yaml:"name,required"`, and those of an
// embedded struct count as its own. A field is a string, bool, integer, time.Duration, Path,
// encoding.TextUnmarshaler, or a struct, slice or pointer of those. Its value stays as it was if
// the file does not set it. The key "version" is read by this package, and needs no field.
package settings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// MaxSize is the size of the largest file, in bytes.
const MaxSize = 1 << 20

// Path is a file's name. A relative one is taken from the folder of the file that holds it.
type Path string

// Numbers is a list in which a single entry needs no brackets.
type Numbers []int

// Format is a kind of file.
type Format struct {
	// Name is what errors call it, such as "a manifest".
	Name string
	// Version is the newest that this program reads.
	Version int
}

// File is a file that has been read. It locates the errors that its reader finds later.
type File struct {
	path  string
	lines map[string]int
}

// Errorf returns an error at the line of a key, such as "wait" or "parties.2.name". For a key
// that the file lacks, it is the line of the nearest key above it, or none.
func (f *File) Errorf(key, format string, args ...any) error {
	for key != "" && f.lines[key] == 0 {
		key = key[:max(0, strings.LastIndex(key, "."))]
	}
	return f.errorAt(f.lines[key], format, args...)
}

// Has reports whether the file has a key, named as for Errorf.
func (f *File) Has(key string) bool { return f.lines[key] != 0 }

func (f *File) errorAt(line int, format string, args ...any) error {
	where := f.path
	if line > 0 {
		where += ":" + strconv.Itoa(line)
	}
	return fmt.Errorf("%s: %w", where, fmt.Errorf(format, args...))
}

// Read fills the struct at into from the file at path.
func Read[T any](path string, format Format, into *T) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", format.Name, err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", format.Name, err)
	}
	return Parse(path, data, format, into)
}

// Parse is Read for a file's content.
func Parse[T any](path string, data []byte, format Format, into *T) (*File, error) {
	f := &File{path: path, lines: map[string]int{}}
	if len(data) > MaxSize {
		return nil, f.errorAt(0, "the file is over 1 MiB, the limit for %s; check that it is the right one", format.Name)
	}
	root, err := f.document(data, format)
	if err != nil {
		return nil, err
	}
	if err := f.takeVersion(root, format); err != nil {
		return nil, err
	}
	if err := f.decode(root, "", reflect.ValueOf(into).Elem()); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) document(data []byte, format Format) (*yaml.Node, error) {
	data, err := f.text(data)
	if err != nil {
		return nil, err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var root *yaml.Node
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF) && root != nil:
			return root, nil
		case errors.Is(err, io.EOF):
			return nil, f.errorAt(0, "the file is empty; %s begins with \"version: %d\"", format.Name, format.Version)
		case err != nil:
			return nil, f.syntaxError(data, err)
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
		case root != nil:
			return nil, f.errorAt(document.Line, "a second document begins here; remove the \"---\"")
		default:
			root = document.Content[0]
		}
	}
}

// takeVersion checks the version, before any key that a newer format might have, and removes it.
func (f *File) takeVersion(root *yaml.Node, format Format) error {
	for i := 0; root.Kind == yaml.MappingNode && i < len(root.Content); i += 2 {
		if root.Content[i].Value != "version" {
			continue
		}
		value := root.Content[i+1]
		switch version, err := strconv.Atoi(value.Value); {
		case err != nil || version < 1:
			return f.errorAt(value.Line, "the version is not a whole number from 1; write \"version: %d\"", format.Version)
		case version > format.Version:
			return f.errorAt(value.Line, "the file is of a newer version than %d, the last that this program reads; upgrade pcsyncbb", format.Version)
		}
		f.lines["version"] = value.Line
		root.Content = append(root.Content[:i], root.Content[i+2:]...)
		return nil
	}
	return f.errorAt(0, "the file has no version; if it is %s, add the line \"version: %d\"", format.Name, format.Version)
}
