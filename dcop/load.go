package dcop

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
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

// Load reads a valid problem from pyDCOP's YAML. The problem may be spread over several
// files, each with some of its sections. A fault in a file gives a *FileError.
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
	d, err := pydcop.Read(files)
	if err != nil {
		return nil, err
	}
	return fromDraft(d)
}
