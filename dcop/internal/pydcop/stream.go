package pydcop

import (
	"bytes"
	"errors"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// stream is one or more files end to end. pyDCOP joins them so, which lets a file carry on
// the last section of the one before it, and use its anchors.
type stream struct {
	text   source.File
	names  []string
	starts []int // the lines before each file
	lines  int
}

// streams joins the files, except where one is a whole document, as JSON is.
func streams(files []source.File) []*stream {
	var all []*stream
	closed := true
	for _, f := range files {
		first := firstLine(f.Text)
		json := bytes.HasPrefix(bytes.TrimSpace(first), []byte("{"))
		if closed || json || bytes.HasPrefix(first, []byte("---")) || bytes.HasPrefix(first, []byte("%")) {
			all = append(all, &stream{text: source.File{Name: f.Name}})
		}
		s := all[len(all)-1]
		s.names, s.starts = append(s.names, f.Name), append(s.starts, s.lines)
		s.text.Text = append(s.text.Text, f.Text...)
		s.lines += bytes.Count(f.Text, []byte("\n"))
		if !bytes.HasSuffix(f.Text, []byte("\n")) {
			s.text.Text, s.lines = append(s.text.Text, '\n'), s.lines+1
		}
		tail := bytes.TrimSpace(f.Text)
		closed = json || bytes.HasSuffix(tail, []byte("\n---")) || bytes.HasSuffix(tail, []byte("\n..."))
	}
	return all
}

// firstLine skips blank lines and comments.
func firstLine(text []byte) []byte {
	for line := range bytes.Lines(text) {
		if content := bytes.TrimSpace(line); len(content) > 0 && content[0] != '#' {
			return line
		}
	}
	return nil
}

// at returns the file and line of a line of the stream.
func (s *stream) at(line int) draft.Pos {
	after, _ := slices.BinarySearch(s.starts, line)
	i := max(0, after-1)
	return draft.Pos{File: s.names[i], Line: line - s.starts[i]}
}

// locate moves an error from a line of the stream to its file.
func (s *stream) locate(err error) error {
	if e, ok := errors.AsType[*draft.Error](err); ok {
		e.Pos = s.at(min(e.Pos.Line, s.lines))
	}
	return err
}
