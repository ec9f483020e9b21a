package dcop

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// small is the file that most tests change in one place. Its constraint is on lines 8 to 13.
const small = `objective: min
domains:
  d: {values: [a, b]}
variables:
  x: {domain: d}
  y: {domain: d}
constraints:
  c:
    type: extensional
    variables: [x, y]
    values:
      1: a a | b b
      2: a b | b a
`

func edit(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(small) }

func loadText(t *testing.T, texts ...string) (*Problem, error) {
	t.Helper()
	var paths []string
	for _, text := range texts {
		paths = append(paths, filepath.Join(t.TempDir(), "p.yaml"))
		if err := os.WriteFile(paths[len(paths)-1], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(paths...)
}

func mustLoad(t *testing.T, texts ...string) *Problem {
	t.Helper()
	p, err := loadText(t, texts...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func optimum(t *testing.T, p *Problem) string {
	t.Helper()
	a, err := p.SolvePlain(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	total, feasible := p.Evaluate(a)
	if !feasible {
		return "infeasible"
	}
	return p.FormatCost(total)
}

func TestLoadAsPeopleSaveFiles(t *testing.T) {
	shift := []Value{Text("early"), Text("late")}
	want := &Problem{
		Name: "delivery", Agents: []string{"ann", "bo", "cy", "di"}, Decimals: 2,
		Variables: []Variable{
			{"bakery", 0, shift}, {"café", 1, shift},
			{"dock", 2, []Value{Int(1), Int(2), Int(3)}}, {"idle", 3, []Value{Bool(true), Bool(false)}},
		},
		Constraints: []Constraint{
			{Name: "apart", Scope: []int{0, 1}, Costs: []Cost{Forbidden, 0, 0, Forbidden}},
			{Name: "wages", Scope: []int{0}, Costs: []Cost{120000, 50}},
			{Name: "loading", Scope: []int{2, 1, 0}, Costs: []Cost{400, 400, -3000, 400, 400, -175, 400, 400, 400, 400, 400, -3000}},
		},
	}
	text := readFile(t, "testdata/delivery.yaml")
	wide := func(order binary.AppendByteOrder) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\ufeff# 🚚\n" + text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	head, tail, _ := strings.Cut(text, "agents:")
	for name, texts := range map[string][]string{
		"clean": {text}, "mark": {"\ufeff" + text}, "CRLF": {strings.ReplaceAll(text, "\n", " \r\n")},
		"UTF-16LE": {wide(binary.LittleEndian)}, "UTF-16BE": {wide(binary.BigEndian)},
		"dashes": {"---\n" + text + "---\n"}, "two files": {head, "agents:" + tail},
	} {
		if got := mustLoad(t, texts...); !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\ngot  %v\nwant %v", name, got, want)
		}
	}
	if got := optimum(t, want); got != "-1.25" {
		t.Errorf("the optimum is %s", got)
	}
}

func TestLoadCosts(t *testing.T) {
	unary := func(values string) string {
		return edit("[x, y]", "x", "a a | b b", "1.50", "a b | b a", "yes", "[a, b]", values)
	}
	for _, c := range []struct {
		text     string
		decimals int
		want     []Cost
	}{
		{edit("1:", "1.500:", "2:", "-2.0:"), 1, []Cost{15, -20, -20, 15}},
		{edit("1:", "1e3:", "2:", `"2.5e-2":`), 3, []Cost{1000000, 25, 25, 1000000}},
		{edit("1:", "1_000:", "2:", "0x10:"), 0, []Cost{1000, 16, 16, 1000}},
		{edit("1:", "4611686018427387903:"), 0, []Cost{maxMagnitude - 1, 2, 2, maxMagnitude - 1}},
		{edit("1:", "0.1234567890123456:"), 16, []Cost{1234567890123456, 2e16, 2e16, 1234567890123456}},
		{edit("min", "max", "1:", "-.inf:"), 0, []Cost{Forbidden, 2, 2, Forbidden}},
		{edit("      2: a b | b a", "    default: .inf"), 0, []Cost{1, Forbidden, Forbidden, 1}},
		{edit("[x, y]", "[x, x]", "a a | b b", "a a | a b", "a b | b a", "b a | b b"), 0, []Cost{1, 2}},
		{edit("[a, b]", "[a, b b]", "b b", "'b b' 'b b'", "a b | b a", "a 'b b' | 'b b' a"), 0, []Cost{1, 2, 2, 1}},
		{edit("[a, b]", "[on, off]", "a a | b b", "True True | off off", "a b | b a", "on False | False on"), 0, []Cost{1, 2, 2, 1}},
		{unary("[true, 1.5]"), 0, []Cost{2, 1}},
		{unary("['1.50', 'yes']"), 0, []Cost{1, 2}},
		{"base: &t {type: extensional, default: 7}\n" + edit("type: extensional", "<<: *t\n    default: 3", " | b a", ""), 0, []Cost{1, 2, 3, 1}},
	} {
		p := mustLoad(t, c.text)
		if got := p.Constraints[0].Costs; !slices.Equal(got, c.want) || p.Decimals != c.decimals || p.Rounding != 0 {
			t.Errorf("got %v with %d decimals and rounding %g from\n%s", got, p.Decimals, p.Rounding, c.text)
		}
	}
}

func TestLoadReportsRounding(t *testing.T) {
	p := mustLoad(t, edit("1:", "-0.12345678901234567:", "2:", "999999:"))
	if got := optimum(t, p); got != "-0.123456789012" || p.Rounding != 0.5e-12 {
		t.Errorf("got %s within %g", got, p.Rounding)
	}
}

func TestDraftWithComputedCostsAndCap(t *testing.T) {
	build := func(limit draft.Cost, costs ...float64) (*Problem, error) {
		d := &draft.Draft{Agents: []string{"p"}, Constant: draft.Integer(1), Cap: limit}
		v, _ := d.AddVariable(draft.Variable{Name: "x", Domain: []draft.Value{draft.Int(0), draft.Int(1)}})
		table, _ := d.AddTable(d.Pos, "c", []int{v})
		for i, f := range costs {
			table[i], _ = draft.Computed(f)
		}
		return fromDraft(d)
	}
	for _, c := range []struct {
		limit   draft.Cost
		costs   []float64
		want    string
		rounded bool
	}{
		{draft.Cost{}, []float64{2.0999999999999996, 7}, "3.1", false},
		{draft.Cost{}, []float64{0.09999999999999964, 7}, "1.1", true},
		{draft.Integer(2), []float64{0.5, 7}, "1.5", false},
		{draft.Integer(2), []float64{1.5, 7}, "infeasible", false},
	} {
		p, err := build(c.limit, c.costs...)
		if err != nil {
			t.Fatal(err)
		}
		if got := optimum(t, p); got != c.want || p.Decimals != 1 || (p.Rounding > 0) != c.rounded {
			t.Errorf("%v: got %s with %d decimals and rounding %g", c.costs, got, p.Decimals, p.Rounding)
		}
	}
	if _, err := build(draft.Integer(2), 1.0/3, 7); err == nil {
		t.Error("rounded costs were accepted with a cap")
	}
	if _, err := build(draft.Cost{}, 1); err == nil {
		t.Error("a table with a gap was accepted")
	}
}

func TestLoadNamesParties(t *testing.T) {
	for agents, want := range map[string]string{
		"": "x y", "agents:": "x y", "agents: [p, p]": "x y", "agents: [p, q, r]": "p q", "agents: {p: {capacity: 1}, q: }": "p q",
	} {
		if got := strings.Join(mustLoad(t, small+agents).Agents, " "); got != want {
			t.Errorf("%q: got %s, want %s", agents, got, want)
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	bomb := "a0: &a0 [x]"
	for i := range 12 {
		bomb += fmt.Sprintf(", a%d: &a%[1]d [%s]", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
	}
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{"", 1, "empty"},
		{"just some words", 1, "key: value"},
		{edit("min", "least"), 1, "neither min nor max"},
		{edit("objective: min\n", ""), 1, `no "objective"`},
		{edit("constraints", "constriants"), 7, `did you mean "constraints"`},
		{edit("constraints", "rules"), 9, "not directly under"},
		{edit("constraints:", "agents:"), 9, "not directly under"},
		{small + "    defualt: 1", 14, `did you mean "default"`},
		{small + "objective: max", 14, "p.yaml:1"},
		{small + "---\nname: two", 15, "second YAML document"},
		{edit("y: {", "x: {"), 6, `key "x" is also at`},
		{edit("y: {domain: d", "y: {domain: e"), 6, `no domain "e"`},
		{edit("y: {domain: d", "y: {cost_function: y, domain: d"), 6, "gives a string, not a number"},
		{edit("[a, b]", "[]"), 3, "domain is empty"},
		{edit("[a, b]", "[1, '1']"), 3, "twice"},
		{edit("[a, b]", "[a, {b: 1}]"), 3, "not a string"},
		{edit("[a, b]", "[a, 10:30]"), 3, "base 8 or 60"},
		{edit("[a, b]", "[a, .nan]"), 3, "not a finite number"},
		{edit("[a, b]", "[3 .. 1]"), 3, "not a range"},
		{edit("extensional", "intention"), 8, `"c" has no "function"`},
		{edit("[x, y]", "[x, z]"), 10, `no variable "z"`},
		{edit("[x, y]", "[]"), 8, "no variable"},
		{edit(" | b a", ""), 8, `no cost for "b a"`},
		{edit("b a", "b c"), 13, `"c" is not in the domain of variable "y"`},
		{edit("b a", "b"), 13, "one value to each"},
		{edit("b a", "b a a"), 13, "one value to each"},
		{edit("b a", "b b"), 13, "two different costs"},
		{edit("2:", "1.0:"), 13, "also on line 12"},
		{edit("2:", "2,5:"), 13, "a cost must stand here"},
		{edit("2:", ".nan:"), 13, "a cost must stand here"},
		{edit("2:", "010:"), 13, "base 8"},
		{edit("2:", "-.inf:"), 13, "no optimum"},
		{edit("min", "max", "2:", ".inf:"), 13, "no optimum"},
		{edit("2:", "-1e999:"), 8, "2^62"},
		{edit("2:", "1e999:"), 8, "2^62"},
		{edit("  y:", "\ty:"), 6, "not tabs"},
		{edit("objective: ", "objective:\u00a0"), 2, "no-break space"},
		{edit("  y:", " y:"), 6, "not valid YAML"},
		{edit("[x, y]", "[x, y"), 10, "not valid YAML"},
		{edit("[x, y]", "*both"), 10, "no anchor"},
		{edit("y:", "\xe8\xec\xff:"), 6, "UTF-8"},
		{edit("y:", "\x1b:"), 6, "U+001B"},
		{edit("[x, y]", `[x, "\e[2J"]`), 10, `"\x1b[2J"`},
		{edit("[a, b]", "[-9223372036854775808 .. 9223372036854775807]"), 3, "limit of 100000 values"},
		{edit("[a, b]", "[1 .. 3000]"), 8, "limit of 4194304 combinations"},
		{small + "loop: &l [*l]", 14, "levels of nesting"},
		{small + "bomb: {" + bomb + "}", 14, "aliases written out"},
		{small + "long: [" + strings.Repeat("0,", 1<<20) + "]", 14, "keys and list items"},
		{strings.Repeat(" ", source.MaxBytes+1), 0, "32 MiB"},
	} {
		_, err := loadText(t, c.text)
		e, ok := errors.AsType[*FileError](err)
		if !ok || e.Line != c.line || !strings.Contains(e.Message, c.want) || !strings.Contains(e.Message, "; ") {
			t.Errorf("got %v; want line %d and %q", err, c.line, c.want)
		}
	}
}

func TestLoadMissingFile(t *testing.T) {
	if _, err := Load("absent.yaml"); !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), "absent.yaml: cannot read") {
		t.Errorf("got %v", err)
	}
}

func TestSharedFilesGiveTheirOptima(t *testing.T) {
	shared := os.Getenv("PCSYNCBB_SHARED")
	if shared == "" {
		t.Skip("PCSYNCBB_SHARED is not set")
	}
	optima := map[string]string{
		"corpus/Orange-OpenSource+pyDcop/graph_coloring_tuto.yaml":     "12",
		"corpus/Orange-OpenSource+pyDcop/graph_coloring_tuto_max.yaml": "53",
		"corpus/LokeshBolisetty+pyDcop/meetingsExample.yaml":           "6",
	}
	rows := strings.Split(strings.TrimSpace(readFile(t, filepath.Join(shared, "bench", "index.tsv"))), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		optima["bench/"+fields[0]] = fields[2]
	}
	for file, want := range optima {
		t.Run(filepath.Base(file), func(t *testing.T) {
			p, err := Load(filepath.Join(shared, file))
			if err != nil {
				t.Fatal(err)
			}
			if got := optimum(t, p); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func FuzzPyDCOP(f *testing.F) {
	f.Add(small)
	f.Add("t: &t {default: 1.5e-3}\n" + edit("    values:", "    <<: [*t]\n    values:"))
	f.Add(readFile(f, "testdata/delivery.yaml"))
	f.Add(readFile(f, "testdata/plots.yaml"))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.Decode("p.yaml", []byte(text))
		var d *draft.Draft
		if err == nil {
			d, err = pydcop.Read([]source.File{file}, "")
		}
		if err == nil {
			_, err = fromDraft(d)
		}
		if e, ok := errors.AsType[*draft.Error](err); err != nil && (!ok || e.Pos.Line < 1) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}
