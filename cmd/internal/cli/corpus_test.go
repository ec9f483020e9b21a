package cli

import (
	"bytes"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestCorpus runs the private solver on public files of every format, and holds each to the
// "expect" column of their index.
func TestCorpus(t *testing.T) {
	index, err := os.ReadFile(sharedPath(t, "corpus", "index.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(index)), "\n")
	if len(rows) < 2 || !strings.HasPrefix(rows[0], "file\texpect\toptimum\t") {
		t.Fatalf("index.tsv has %d rows and the columns %q", len(rows), rows[0])
	}
	for _, row := range rows[1:] {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) { checkCorpusFile(t, sharedPath(t, "corpus", cells[0]), cells[1], cells[2]) })
	}
}

func checkCorpusFile(t *testing.T, path, expect, optimum string) {
	timeout := 2 * time.Minute
	if expect == "solve-or-timeout" {
		timeout = 500 * time.Millisecond
	}
	var stdout, stderr bytes.Buffer
	code := Main([]string{"solve", "--json", "--timeout", timeout.String(), path}, &stdout, &stderr)
	switch {
	case code == exitBadInput && (expect == "refuse" || expect == "solve-or-refuse"):
		if !regexp.MustCompile(`^`+regexp.QuoteMeta(path)+`:\d+: .+; .+\n$`).Match(stderr.Bytes()) || stdout.Len() > 0 {
			t.Errorf("the refusal lacks a line, a cause or a remedy: %s%s", &stderr, &stdout)
		}
	case expect == "refuse":
		t.Errorf("exit code %d, want a refusal", code)
	case code == exitUnfinished && expect == "solve-or-timeout":
		if !strings.Contains(stdout.String(), `"TIMEOUT"`) {
			t.Errorf("got %s, want TIMEOUT", &stdout)
		}
	case code == exitInfeasible && optimum == "infeasible":
	case code == exitOK:
		got, errGot := checkPrinted(t, path, stdout.Bytes()).Cost.Float64()
		want, errWant := strconv.ParseFloat(optimum, 64)
		if errGot != nil || errWant != nil || math.Abs(got-want) > 1e-6 {
			t.Errorf("cost %v, want %s", got, optimum)
		}
	default:
		t.Errorf("exit code %d, want %s at %s: %s", code, expect, optimum, &stderr)
	}
}
