package dcop

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/wcsp"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/xcsp"
)

// FileError is a fault in a problem file. It reads "file:line: what is wrong; what to do".
type FileError struct {
	File string
	// Line counts from 1. It is 0 if the fault is in the file as a whole.
	Line int
	// Message says what is wrong and what to do. It never holds a cost.
	Message string

	cause error
}

func (e *FileError) Error() string {
	return (&draft.Error{Pos: draft.Pos{File: e.File, Line: e.Line}, Message: e.Message}).Error()
}

// Unwrap returns the operating system's error if the file could not be read, and else nil.
func (e *FileError) Unwrap() error { return e.cause }

// Load reads a valid problem from pyDCOP's YAML, XCSP 2 or WCSP, which it tells apart by their
// content. A YAML problem may be spread over several files, each with some of its sections.
// The path "-" means standard input. A fault in a file gives a *FileError.
func Load(paths ...string) (*Problem, error) {
	if len(paths) == 0 {
		return nil, errors.New("no problem file was given; name at least one")
	}
	p, err := load(paths)
	if e, ok := errors.AsType[*draft.Error](err); ok {
		return nil, &FileError{File: e.Pos.File, Line: e.Pos.Line, Message: e.Message, cause: e.Err}
	}
	return p, err
}

func load(paths []string) (*Problem, error) {
	files, err := source.Read(paths...)
	if err != nil {
		return nil, err
	}
	d, err := readDraft(files)
	if err != nil {
		return nil, err
	}
	return fromDraft(d)
}

// foreignExtensions are those of toulbar2's other formats.
var foreignExtensions = []string{".cfn", ".uai", ".lg", ".cnf", ".wcnf", ".opb", ".qpbo", ".pre", ".bep", ".lp"}

// readDraft picks the reader by content. The extension decides only whose message a broken file gets.
func readDraft(files []source.File) (*draft.Draft, error) {
	for _, f := range files {
		var read func(source.File) (*draft.Draft, error)
		switch extension := strings.ToLower(filepath.Ext(f.Name)); {
		case xcsp.Detect(f):
			read = xcsp.Read
		case wcsp.Detect(f):
			read = wcsp.Read
		case hasSection(f):
			continue
		case extension == ".xml" || extension == ".xcsp":
			read = xcsp.Read
		case extension == ".wcsp":
			read = wcsp.Read
		case slices.Contains(foreignExtensions, extension):
			return nil, f.At(0).Errorf("the %s format is not supported; give pyDCOP's YAML, XCSP 2 or WCSP", extension)
		default:
			continue
		}
		if len(files) > 1 {
			return nil, f.At(0).Errorf("only a YAML problem can be spread over several files; name this one alone")
		}
		return read(f)
	}
	return pydcop.Read(files)
}

// hasSection reports whether a line starts with a key that every YAML problem has.
func hasSection(f source.File) bool {
	return bytes.HasPrefix(f.Text, []byte("variables:")) || bytes.Contains(f.Text, []byte("\nvariables:"))
}
