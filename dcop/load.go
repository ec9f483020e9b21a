package dcop

import (
	"errors"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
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

// Load reads a valid problem from pyDCOP's YAML, XCSP 2, WCSP or CFN, which it tells apart by their
// content. A YAML problem may be spread over several files, each with some of its sections.
// A file may be packed with gzip, xz or bzip2. The path "-" means standard input.
// A fault in a file gives a *FileError.
func Load(paths ...string) (*Problem, error) {
	return Readings("", paths...)(false)
}

// LoadPart is Load for one party's own file, in which YAML's "private: true" stands for
// "known_to: party". The Holder of such a constraint is the agent named party, which is added
// to Agents if the file does not name it. Other constraints may still name other holders.
func LoadPart(path, party string) (*Problem, error) { return Readings(party, path)(false) }

// Readings reads the files once. The function that it returns gives what Load does, or LoadPart if party is
// not empty. With first, it gives the first release's reading, mistakes included, which that release's checkpoints need.
func Readings(party string, paths ...string) func(first bool) (*Problem, error) {
	files, err := source.Read(paths...)
	if len(paths) == 0 {
		err = errors.New("no problem file was given; name at least one")
	}
	return func(first bool) (*Problem, error) {
		if err != nil {
			return nil, fileError(err)
		}
		files := slices.Clone(files)
		for i := range files {
			files[i].FirstReading = first
		}
		p, err := parse(files, party)
		return p, fileError(err)
	}
}

// fileError turns a reader's error into a *FileError.
func fileError(err error) error {
	if e, ok := errors.AsType[*draft.Error](err); ok {
		return &FileError{File: e.Pos.File, Line: e.Pos.Line, Message: e.Message, cause: e.Err}
	}
	return err
}

func parse(files []source.File, party string) (*Problem, error) {
	d, err := readDraft(files, party)
	if err != nil {
		return nil, err
	}
	d.FirstReading = files[0].FirstReading
	return fromDraft(d)
}
