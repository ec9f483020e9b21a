package dcop

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

const pyHead = `objective: min
domains:
  d: {values: [0 .. 3]}
variables:
  x: {domain: d}
  y: {domain: d}
  z: {domain: d}
`

// pyIntention has its constraint on line 9, and the code from line 12.
func pyIntention(code string) string {
	return pyHead + "constraints:\n  c:\n    type: intention\n    function: |\n      " + strings.ReplaceAll(code, "\n", "\n      ") + "\n"
}

func pyCostFunction(fields string) string {
	return strings.Replace(pyIntention("x + y"), "x: {domain: d", "x: {domain: d, "+fields, 1)
}

const pyAgents = "agents: [p, q, r]\nhosting_costs: "

const pyExternal = "external_variables:\n  e: {domain: d, initial_value: 2}\n"

func TestPyDCOPFunctions(t *testing.T) {
	for text, want := range map[string]string{
		pyIntention("x / 2 - y ** 2 + (z - 5) % 3"):                                 "-9",
		pyIntention("x < y < z"):                                                    "0",
		pyIntention("-(x < y < z) * 0.7 * 3"):                                       "-2.1",
		pyIntention("42"):                                                           "42",
		pyIntention("float('inf') if x < 2 else x"):                                 "2",
		pyIntention("float('inf')"):                                                 "infeasible",
		pyIntention("if z > x:\n    return x - z\nreturn 1"):                        "-3",
		pyIntention("e * 10 - x") + pyExternal:                                      "17",
		pyCostFunction("cost_function: -2 * x, noise_level: 0.0"):                   "-3",
		pyCostFunction("cost_function: 5"):                                          "5",
		strings.Replace(pyCostFunction("cost_function: 1"), "  c:", "  cost_x:", 1): "1",
		strings.NewReplacer("min", "max", "z", "sum").Replace(pyIntention("-float('inf') if sum == 3 else sum")): "2",
	} {
		if got := optimum(t, mustLoad(t, text)); got != want {
			t.Errorf("got %s, want %s for\n%s", got, want, text)
		}
	}
}

func TestPyDCOPTablesFollowTheirScope(t *testing.T) {
	p := mustLoad(t, pyIntention("100 * z + 10 * x + y"))
	for _, a := range allAssignments(p) {
		if got, _ := p.Evaluate(a); got != Cost(100*a[2]+10*a[0]+a[1]) {
			t.Fatalf("%v costs %d", a, got)
		}
	}
}

func TestPyDCOPOwners(t *testing.T) {
	for hints, want := range map[string]string{
		"distribution_hints: {must_host: {p: [x, z, c]}}":                                                              "p y p",
		"agents: [p, q]\ndistribution_hints: {must_host: {p: [z]}}":                                                    "x y p",
		"agents: [p, q, r]\ndistribution_hints: {must_host: {p: [z], r: [c]}}":                                         "q r p",
		"distribution_hints: {must_host: {y: x}}":                                                                      "y y_ z",
		"distribution_hints: {must_host: {p: [z]}, host_with: {c: [x, z]}}":                                            "p y p",
		"distribution_hints: {must_host: {p: [x], q: [y]}, host_with: {x: [y, z]}}":                                    "p q p",
		"distribution_hints: {host_with: {y: [z]}}":                                                                    "x y y",
		pyAgents + "{default: 9, p: {computations: {x: 0, y: 3, c: 0}}, q: {computations: {y: 0.0, z: 0}}}":            "p q q",
		pyAgents + "{p: {default: 0, computations: {x: 0, z: 0}}, r: {default: 0, computations: {y: 0}}}":              "p r p",
		pyAgents + "{default: 9, r: {computations: {x: 0, y: 0}}, q: {computations: {y: 0}}}":                          "r q p",
		pyAgents + "{default: 9, q: {default: 0, computations: {y: 1}}}":                                               "q p q",
		pyAgents + "{default: 0, r: {computations: {x: 5}}}":                                                           "p q r",
		pyAgents + "{r: {computations: {x: 0, y: 0}}}\ndistribution_hints: {must_host: {q: [x]}, host_with: {y: [z]}}": "q r r",
		"distribution: {p: [y], q: [x, z], r: []}\nroutes: {default: 1}\nhosting_costs:":                               "q p q",
	} {
		p := mustLoad(t, pyIntention("x"), hints)
		var owners []string
		for _, v := range p.Variables {
			owners = append(owners, p.Agents[v.Agent])
		}
		if got := strings.Join(owners, " "); got != want {
			t.Errorf("%s: got %s, want %s", hints, got, want)
		}
	}
}

func TestPyDCOPFilesJoinEndToEnd(t *testing.T) {
	first := strings.Replace(strings.TrimSpace(pyHead), "x: {", "x: &like {", 1)
	second := "  w: {<<: *like, cost_function: -w}\n"
	if got := optimum(t, mustLoad(t, first, second, "---\nagents: [p]", `{"name": "n"}`, "routes:")); got != "-3" {
		t.Errorf("got %s", got)
	}
	for _, third := range []string{"\n  v: {domain: none}", "\n  v: *none"} {
		_, err := loadText(t, first, second, third)
		if e, ok := errors.AsType[*FileError](err); !ok || e.Line != 2 || !strings.Contains(readFile(t, e.File), "none") {
			t.Errorf("got %v, want line 2", err)
		}
	}
}

func TestPyDCOPSourceStaysInItsFolder(t *testing.T) {
	outer := t.TempDir()
	folder := filepath.Join(outer, "problem")
	const module = "import math\nBASE = {0: 9}\n\ndef f(a, b):\n    return BASE.get(a, 5) - math.sqrt(b + 1)\n\n" +
		"if __name__ == '__main__':\n    print(f(1, 2))\n"
	write := func(path, text string) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	write(filepath.Join(outer, "out.py"), module)
	write(filepath.Join(folder, "lib", "m.py"), "\ufeff"+strings.ReplaceAll(module, "\n", "\r\n"))
	write(filepath.Join(folder, "bad.py"), "def f(a, b):\n    return a / b\n")
	cases := map[string]string{
		"./lib/m.py": "", filepath.Join(folder, "lib", "m.py"): "", "bad.py": "bad.py:2: ", "absent.py": "p.yaml:13: cannot read",
		"../out.py": "within the problem's folder", filepath.Join(outer, "out.py"): "within the problem's folder", "p.yaml": "not a .py file",
	}
	if os.Symlink(filepath.Join(outer, "out.py"), filepath.Join(folder, "link.py")) == nil {
		cases["link.py"] = "cannot read"
	}
	for path, want := range cases {
		write(filepath.Join(folder, "p.yaml"), pyIntention("source.f(x, y)")+"    source: '"+path+"'\n")
		p, err := Load(filepath.Join(folder, "p.yaml"))
		if want == "" && (err != nil || optimum(t, p) != "3") || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestPyDCOPRefusals(t *testing.T) {
	for _, c := range []struct {
		text string
		line int
		want string
	}{
		{pyIntention("a = 1\nreturn a / (x - y + 1)"), 13, `with "x y" as "0 1": division by zero`},
		{pyIntention("X + 1"), 12, `did you mean "x"`},
		{pyIntention("math.sqrt(x)"), 12, "import math"},
		{pyIntention("source.f(x)"), 12, `add a "source"`},
		{pyIntention("if x:\n  return 1"), 12, "gives None"},
		{pyIntention("-float('inf')"), 9, "no optimum"},
		{pyIntention("float('nan')"), 9, "NaN"},
		{pyIntention("x") + "    partial: {x: 1}", 13, `"partial" is not supported`},
		{strings.Replace(pyIntention("x"), "function", "funtcion", 1), 11, `did you mean "function"`},
		{strings.Replace(pyIntention("x"), "intention", "intension", 1), 10, `did you mean "intention"`},
		{pyCostFunction("cost_fonction: x"), 5, `did you mean "cost_function"`},
		{pyCostFunction("cost_function: y"), 5, `uses "y"`},
		{pyHead + strings.Replace(pyExternal, "2", "7", 1), 9, "not in its domain"},
		{pyHead + "distribution_hint: {}", 8, `did you mean "distribution_hints"`},
		{pyHead + "distribution_hints: {must_hots: {}}", 8, `did you mean "must_host"`},
		{pyHead + "distribution: {p: [x], q: [x]}", 8, "keep one owner"},
		{pyHead + "distribution: {p: [Y]}", 8, `did you mean "y"`},
	} {
		_, err := loadText(t, c.text)
		if e, ok := errors.AsType[*FileError](err); !ok || e.Line != c.line || !strings.Contains(e.Message, c.want) {
			t.Errorf("got %v; want line %d and %q", err, c.line, c.want)
		}
	}
}

func TestPyDCOPCorpus(t *testing.T) {
	shared := os.Getenv("PCSYNCBB_SHARED")
	if shared == "" {
		t.Skip("PCSYNCBB_SHARED is not set")
	}
	causes := map[string]string{
		"density.yaml": "combinations of values", "smallDensity.yaml": `"locals"`, "graph_coloring1_func.yaml": "cannot read the source",
	}
	for row := range strings.Lines(readFile(t, filepath.Join(shared, "corpus", "index.tsv"))) {
		fields := strings.Split(row, "\t")
		if !strings.Contains(fields[0], "pyDcop") {
			continue
		}
		t.Run(filepath.Base(fields[0]), func(t *testing.T) {
			p, err := Load(filepath.Join(shared, "corpus", fields[0]))
			if strings.HasSuffix(fields[1], "refuse") {
				if e, ok := errors.AsType[*FileError](err); !ok || e.Line < 1 || !strings.Contains(e.Message, causes[filepath.Base(fields[0])]) {
					t.Errorf("got %v", err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if fields[1] == "solve-or-timeout" {
				return
			}
			got, _ := strconv.ParseFloat(optimum(t, p), 64)
			if want, err := strconv.ParseFloat(fields[2], 64); err != nil || math.Abs(got-want) > 1e-6 {
				t.Errorf("got %v, want %s", got, fields[2])
			}
		})
	}
}

func pyRead(texts ...string) error {
	var files []source.File
	for _, text := range texts {
		f, err := source.Decode(filepath.Join("testdata", "p.yaml"), []byte(text))
		if err != nil {
			return err
		}
		files = append(files, f)
	}
	d, err := pydcop.Read(files, "")
	if err == nil {
		_, err = fromDraft(d)
	}
	return err
}

func FuzzPyDCOPFunctions(f *testing.F) {
	f.Add(pyIntention("if e > x:\n    return round(y / 3, 2)\nreturn abs(z)"), pyExternal)
	f.Add(pyCostFunction("cost_function: x * 0.5"), "agents: [p]\ndistribution_hints: {must_host: {p: [z]}, host_with: {c: [x, z]}}")
	f.Add(pyOver(`[null, [1, ["a\/"]], "\ud83d\ude00"]`, "10 ** 30 if x == y else 0.5"), pyAgents+"{default: 1, p: {computations: {x: 0}}}")
	f.Add(small, "  e: {type: intention, function: x == 'a'}\ndistribution: {p: [x]}")
	f.Fuzz(func(t *testing.T, first, second string) {
		err := pyRead(first, second)
		if e, ok := errors.AsType[*draft.Error](err); err != nil && (!ok || e.Pos.Line < 1) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}

func BenchmarkPyDCOPFunctions(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		var text strings.Builder
		text.WriteString(pyHead + "constraints:\n")
		for i := range n {
			fmt.Fprintf(&text, "  c%d: {type: intention, function: %[1]d if x == y else abs(x - z)}\n", i)
		}
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := pyRead(text.String()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
