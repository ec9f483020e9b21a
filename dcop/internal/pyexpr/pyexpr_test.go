package pyexpr

import (
	"errors"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// run returns what Python's str gives for the code's result.
func run(code string, stepsLeft int) (text string, err error) {
	defer catch(&err)
	s := Sandbox{steps: maxSteps - stepsLeft}
	f, err := s.Compile(draft.Pos{File: "f", Line: 1}, code, nil, func(name string) error { return errors.New("no variable " + name + "; fix it") })
	if err != nil {
		return "", err
	}
	return s.show(f.call(nil), 0), nil
}

func (s *Sandbox) show(v value, depth int) string {
	if s.visit(none, none, depth); v.kind == textKind {
		return "'" + s.asText(v) + "'"
	}
	if !v.sequence() {
		return s.str(v)
	}
	var parts []string
	for _, item := range v.o.items {
		parts = append(parts, s.show(item, depth+1))
	}
	if v.kind == tupleKind {
		return "(" + strings.Join(parts, ", ") + ")"
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// table returns lines of code, with \n for a line break, and what Python 3.11 gave for each.
func table(t testing.TB) (rows [][2]string) {
	data, err := os.ReadFile("testdata/python.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		code, want, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		rows = append(rows, [2]string{strings.ReplaceAll(code, `\n`, "\n"), want})
	}
	return rows
}

func TestResultsArePythons(t *testing.T) {
	for _, row := range table(t) {
		got, err := run(row[0], maxSteps)
		if err != nil {
			got = "error"
		}
		if got != row[1] {
			t.Errorf("%q: got %s (%v), want %s", row[0], got, err, row[1])
		}
	}
}

func TestRefusals(t *testing.T) {
	for code, want := range map[string]string{
		"open('f')":                          `1: the function "open"`,
		"__import__('os')":                   `1: the function "__import__"`,
		"a = 1\nimport os\nreturn a":         `2: the module "os"`,
		"().__class__":                       `1: the attribute "__class__"`,
		"import math\nreturn math.sin(1)":    `2: "sin" has no value`,
		"\n\nf'{1}'":                         `3: a string with the prefix "f"`,
		"a = 1\ntry: pass":                   `2: this use of "try"`,
		"a = 1\nb = (a,\n a / 0)\nreturn b":  "3: division by zero",
		"a = 1\na + 1":                       "1: the function has no return",
		"if 0: a = 1\nreturn a":              `2: "a" has no value`,
		"2 ** 64 & 1":                        "limit of 64 bits",
		"2 ** 1024":                          "limit of 1023 bits",
		"9 ** 9 ** 9":                        "limit of 1023 bits",
		"(-8) ** 0.5":                        "complex",
		"list({1, 2})":                       "order of a set",
		"1000 is 1000":                       "write ==",
		"while True: pass\nreturn 0":         "steps for one result",
		"sum(range(10 ** 12))":               "steps for one result",
		"[0] * 10 ** 10":                     "MiB of memory",
		"s = 'a'\nwhile 1: s += s\nreturn 0": "MiB of memory",
		"def f(): return f()\nreturn f()":    "nested calls",
		"a = []\na.append(a)\nreturn a == a": "levels of nesting",
		"a = [1]\nfor i in range(9999): a = map(abs, a)\nreturn sum(a)": "nested calls",
		strings.Repeat("(", 200):         "levels of nesting",
		strings.Repeat("1+", 3000) + "1": "in a chain",
		strings.Repeat("1", MaxCode+1):   "256 KiB",
	} {
		if _, err := run(code, maxSteps); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", code, err, want)
		}
	}
	if _, err := run("sum(range(1000))", 1000); err == nil || !strings.Contains(err.Error(), "steps in all") {
		t.Errorf("with few steps left: got %v", err)
	}
}

func TestModulesKeepNoStateBetweenCalls(t *testing.T) {
	var s Sandbox
	m, err := s.Load(draft.Pos{File: "m.py", Line: 1}, "seen = []\ndef f():\n  seen.append(1)\n  return len(seen)\n")
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Compile(draft.Pos{}, "source.f()", m, nil)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := f.Call(nil); err == nil || !strings.HasPrefix(err.Error(), "m.py:3: changing a list") {
		t.Errorf("got %v", err)
	}
}

func TestWidePowersAreNearGos(t *testing.T) {
	for i := range 300 {
		x, y := float64(i+1)/7, float64(i-150)/3
		text, err := run(draft.Float(x).String()+"**"+draft.Float(y).String(), maxSteps)
		if got, _ := strconv.ParseFloat(text, 64); err != nil || math.Abs(got/math.Pow(x, y)-1) > 1e-13 {
			t.Errorf("%v ** %v: got %s, %v", x, y, text, err)
		}
	}
}

func FuzzEvaluate(f *testing.F) {
	for _, row := range table(f) {
		f.Add(row[0])
	}
	f.Fuzz(func(t *testing.T, code string) {
		_, err := run(code, 1<<17)
		if e, ok := errors.AsType[*draft.Error](err); err != nil && (!ok || e.Pos.Line < 1) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}
