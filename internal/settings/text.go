package settings

import (
	"bytes"
	"regexp"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/internal/charset"
)

// text returns the file as UTF-8 with no byte-order mark, and with lines that end in "\n".
func (f *File) text(data []byte) ([]byte, error) {
	data = bytes.TrimRight(bytes.TrimLeft(charset.ToUTF8(data), "\ufeff"), "\x1a") // DOS marks the end of a file.
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	for i, line := range bytes.Split(data, []byte("\n")) {
		switch {
		case !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0:
			return nil, f.errorAt(i+1, "this line is not text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8")
		case bytes.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
			return nil, f.errorAt(i+1, "this line holds a control character; remove it")
		}
	}
	return data, nil
}

var (
	syntaxLine = regexp.MustCompile(`\bline (\d+)`)
	tabIndent  = regexp.MustCompile(`^[ -]*\t`)
	noBreakGap = regexp.MustCompile(`^[ -]*(\w+:)?\x{a0}`)
)

// syntaxError stands in for the library's error, whose text can quote the file.
func (f *File) syntaxError(text []byte, cause error) error {
	for i, line := range bytes.Split(text, []byte("\n")) {
		switch {
		case tabIndent.Match(line):
			return f.errorAt(i+1, "this line is indented with a tab, which YAML does not allow; indent with spaces")
		case noBreakGap.Match(line):
			return f.errorAt(i+1, "this line has a no-break space where YAML needs a plain one; replace it")
		}
	}
	line := 0
	if match := syntaxLine.FindStringSubmatch(cause.Error()); match != nil {
		line, _ = strconv.Atoi(match[1])
	}
	return f.errorAt(line, "this is not valid YAML; check the indentation, quotes and brackets")
}
