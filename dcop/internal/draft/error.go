package draft

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Pos is a place in a file. Line counts from 1, and is 0 for the file as a whole.
type Pos struct {
	File string
	Line int
}

func (p Pos) String() string {
	if p.Line == 0 {
		return p.File
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}

// Errorf returns an *Error at p. The message reads "what is wrong; what to do". It quotes
// the file's text through Quote, and never a cost.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{Pos: p, Message: printable(fmt.Sprintf(format, args...))}
}

// Error is a fault in a file.
type Error struct {
	Pos     Pos
	Message string
	// Err is the operating system's error, if the file could not be read.
	Err error
}

func (e *Error) Error() string { return printable(e.Pos.String() + ": " + e.Message) }

// Quote puts a piece of a file in quotes, shortened if it is long.
func Quote(s string) string {
	const most = 60
	if len(s) > most {
		return strconv.Quote(strings.ToValidUTF8(s[:most], "")) + "..."
	}
	return strconv.Quote(s)
}

// printable escapes whatever a terminal would not show as text.
func printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}
