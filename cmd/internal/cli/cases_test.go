package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// TestCases holds a small file for each feature of the formats to the optimum, the parties or the refusal in their index.
func TestCases(t *testing.T) {
	index, err := os.ReadFile(sharedPath(t, "cases", "index.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(index)), "\n")
	if len(rows) < 2 || rows[0] != "file\texpect\toptimum\tparties\twhy" {
		t.Fatalf("index.tsv has %d rows and the columns %q", len(rows), rows[0])
	}
	for _, row := range rows[1:] {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			if path := sharedPath(t, "cases", cells[0]); cells[1] == "refuse" {
				checkRefusalNamesFormat(t, path, cells[4])
			} else {
				checkCase(t, path, cells[2], cells[3])
			}
		})
	}
}

func checkCase(t *testing.T, path, optimum, parties string) {
	if got := solveFile(t, path).Cost.String(); got != optimum {
		t.Errorf("cost %s, want %s", got, optimum)
	}
	var stdout, stderr bytes.Buffer
	var described struct{ Parties int }
	if code := Main([]string{"check", "--json", path}, &stdout, &stderr); code != exitOK || json.Unmarshal(stdout.Bytes(), &described) != nil {
		t.Fatalf("check: exit code %d: %s%s", code, &stdout, &stderr)
	}
	if parties != "-" && strconv.Itoa(described.Parties) != parties {
		t.Errorf("%d parties, want %s", described.Parties, parties)
	}
}

func checkRefusalNamesFormat(t *testing.T, path, why string) {
	format := regexp.MustCompile(`must say (\w+)`).FindStringSubmatch(why)
	if format == nil {
		t.Fatalf("the index names no format: %s", why)
	}
	var stdout, stderr bytes.Buffer
	code := Main([]string{"solve", path}, &stdout, &stderr)
	if message := strings.ReplaceAll(stderr.String(), path, ""); code != exitBadInput || stdout.Len() > 0 || !strings.Contains(message, format[1]) {
		t.Errorf("exit code %d, want a refusal that says %s: %s%s", code, format[1], &stdout, &stderr)
	}
}
