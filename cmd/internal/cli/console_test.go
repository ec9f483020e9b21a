package cli

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// screen returns the lines that a terminal shows after it has received output.
func screen(output string) string {
	lines := strings.Split(output, "\n")
	for i, line := range lines {
		shown := ""
		for part := range strings.SplitSeq(line, "\r") {
			shown = part + shown[min(len(part), len(shown)):]
		}
		lines[i] = strings.TrimRight(shown, " ")
	}
	return strings.Join(lines, "\n")
}

func TestStatusLine(t *testing.T) {
	var out strings.Builder
	c := &console{out: &out, columns: func() int { return 13 }}
	shows := func(want string) {
		t.Helper()
		if got := screen(out.String()); got != want {
			t.Fatalf("the screen shows %q, want %q", got, want)
		}
	}
	c.status("0123456789 and more")
	shows("0123456789")
	c.status("short")
	shows("short")
	_, _ = io.WriteString(c, "log\n")
	shows("log\n")
	c.status("again")
	out.WriteString("^C")
	c.erase()
	shows("log\n")
}

func TestProgressDoesNotWaitForTheTerminal(t *testing.T) {
	reader, writer := io.Pipe()
	report, stop := showProgress(&console{out: writer, columns: func() int { return 80 }}, zerolog.Nop())
	for range 10 {
		report(actors.Progress{Comparisons: 1234})
	}
	first := make([]byte, 80)
	if _, err := reader.Read(first); err != nil || !strings.Contains(string(first), "1,234 comparisons") {
		t.Errorf("read %q, %v; want the progress line", first, err)
	}
	_ = reader.Close()
	stop()
}

func TestProgressLine(t *testing.T) {
	got := progressLine(actors.Progress{Comparisons: 1_050_000, Improvements: 1, Pool: 2048}, 10500*time.Millisecond)
	if want := "10s  1,050,000 comparisons  100,000/s  pool 2,048  1 improvement"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
