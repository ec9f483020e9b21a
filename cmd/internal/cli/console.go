package cli

import (
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// console shares stderr between the logs and a status line, which only a terminal gets.
// It redraws with carriage returns alone, so every terminal can show it.
type console struct {
	out io.Writer
	// columns gives the terminal's present width. It is nil when out is no terminal.
	columns func() int

	mu    sync.Mutex
	drawn int // columns that the status line takes up
}

// echoWidth is the room kept after the status line for the "^C" that a terminal echoes.
const echoWidth = 2

func newConsole(out io.Writer) *console {
	c := &console{out: out}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		c.columns = func() int {
			if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return c
}

// logger writes readable lines to a terminal, and JSON lines to anything else.
func (c *console) logger(level zerolog.Level) zerolog.Logger {
	var w io.Writer = c
	if c.columns != nil {
		w = zerolog.ConsoleWriter{Out: c, NoColor: true, TimeFormat: time.TimeOnly}
	}
	return zerolog.New(w).Level(level).With().Timestamp().Logger()
}

// Write puts whole lines in the place of the status line.
func (c *console) Write(lines []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.eraseLocked()
	return c.out.Write(lines)
}

// status replaces the status line with an ASCII one, cut short so that it never wraps.
func (c *console) status(line string) {
	if c.columns == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	line += strings.Repeat(" ", max(0, c.drawn-len(line)))
	c.drawn = min(len(line), max(0, c.columns()-echoWidth-1))
	_, _ = io.WriteString(c.out, "\r"+line[:c.drawn])
}

// erase removes the status line.
func (c *console) erase() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.eraseLocked()
}

func (c *console) eraseLocked() {
	if c.drawn > 0 {
		_, _ = io.WriteString(c.out, "\r"+strings.Repeat(" ", c.drawn+echoWidth)+"\r")
		c.drawn = 0
	}
}
