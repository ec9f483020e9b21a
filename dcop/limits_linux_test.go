package dcop

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// repeatf writes a format n times, with %[1]d counting from 0 and %[2]d from 1.
func repeatf(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func xcspOver(variables int, domain, rest string) string {
	return `<instance><domains><domain name="D">` + domain + "</domain></domains><variables>\n" +
		repeatf(variables, "<variable name=\"v%[1]d\" domain=\"D\"/>\n") + "</variables>" + rest + "</instance>"
}

func yamlOver(variables int, values, constraints string) string {
	return "objective: min\ndomains:\n  d:\n    values: [" + values + "]\nvariables:\n" +
		repeatf(variables, "  v%[1]d:\n    domain: d\n") + "constraints:\n" + constraints
}

// pastLimits lists, for each limit, part of its message and a file that is past it.
func pastLimits() []pastLimit {
	many := strings.Repeat
	const emptyRelation = `<relations><relation name="R" arity="2" semantics="conflicts"/></relations>`
	pairs := func(n int) string {
		return "<constraints>" + many(`<constraint scope="v0 v1" reference="R"/>`, n) + "</constraints>"
	}
	yamlPairs := func(n int) string {
		return repeatf(n, "  c%[1]d: {type: extensional, variables: [v0, v1], default: 1, values: {2: 1 1}}\n")
	}
	return []pastLimit{
		{"size", "32 MiB", func() string { return many(" ", 33<<20) }},
		{"wcsp/variables", "100000 variables", func() string { return "p 200000 1 0 1\n" + many("1 ", 200_000) }},
		{"wcsp/domain", "100000 values", func() string { return "p 1 1 0 1 1000000000" }},
		{"wcsp/values", "values in all", func() string { return "p 99 1 0 1\n" + many("100000 ", 99) }},
		{"wcsp/arity", "64 variables", func() string { return "p 1 1 1 1 1 65 " + many("0 ", 67) }},
		{"wcsp/tables", "262144 constraints", func() string { return "p 1 1 2000000 1 1 " + many("1 0 0 0\n", 2_000_000) }},
		{"wcsp/table", "4194304 combinations", func() string { return "p 2 9999 1 1 9999 9999 2 0 1 0 0" }},
		{"wcsp/entries", "values in all", func() string { return "p 2 2048 9 9 2048 2048\n" + many("2 0 1 1 0\n", 9) }},
		{"wcsp/entries-small", "values in all", func() string { return "p 2 9 260000 9 9 8\n" + many("2 0 1 1 0\n", 260_000) }},
		{"wcsp/range", "too large", func() string {
			// Costs with no common unit can have no stand-in.
			return "p 2 2048 4 9000000000000000000 2048 2048\n2 0 1 2038074743123456789 0\n2 0 1 1797693134862315708 0\n" +
				"2 0 1 1414213562373095048 0\n2 0 1 1732050807568877293 0\n"
		}},
		{"xcsp/marks", "tags and attributes", func() string { return "<instance>" + many("<a/>", 7<<20) }},
		{"xcsp/nesting", "32 levels", func() string { return many("<a>", 1_000_000) }},
		{"xcsp/nesting-late", "32 levels", func() string { return "<instance>" + many("<a/>", 1_000_000) + many("<a>", 40) }},
		{"xcsp/attributes", "64 attributes", func() string { return "<instance" + many(` a=""`, 1_000_000) + "/>" }},
		{"xcsp/variables", "100000 variables", func() string { return xcspOver(300_000, "0", "") }},
		{"xcsp/domain", "100000 values", func() string { return xcspOver(1, "-9000000000000000000..9000000000000000000", "") }},
		{"xcsp/values", "values in all", func() string {
			return "<instance><domains>" + repeatf(99, `<domain name="d%[1]d">1..100000</domain>`) + "</domains></instance>"
		}},
		{"xcsp/table", "4194304 combinations", func() string { return xcspOver(2, "1..9999", emptyRelation+pairs(1)) }},
		{"xcsp/entries", "values in all", func() string { return xcspOver(2, "1..2048", emptyRelation+pairs(9)) }},
		{"xcsp/entries-small", "values in all", func() string { return xcspOver(2, "1..10", emptyRelation+pairs(200_000)) }},
		{"xcsp/expression", "1000 levels", func() string { return functionOfA("0", many("neg(", 7<<20)) }},
		{"xcsp/terms", "terms in all", func() string {
			return functionOfA("0", "add("+many("add("+many("A,", 999)+"add("+many("A,", 999)+"add("+many("A,", 999)+"A))),", 999)+"A)")
		}},
		{"xcsp/steps", "steps", func() string { return functionOfA("1..100000", "add("+many("add("+many("A,", 99)+"A),", 99)+"A)") }},
		{"xcsp/pairs", "262144 constraints", func() string {
			return xcspOver(700, "0", "<constraints>"+many(`<constraint reference="global:allDifferent" scope="`+repeatf(700, "v%[1]d ")+`"/>`, 2)+"</constraints>")
		}},
		{"yaml/marks", "keys and list items", func() string { return "a: [" + many("1,", 8<<20) + "]" }},
		{"yaml/nesting", "nesting", func() string { return "a: " + many("[", 5000) + many("]", 5000) }},
		{"yaml/aliases", "aliases", func() string {
			return "a0: &a0 [x]\n" + repeatf(20, "a%[2]d: &a%[2]d ["+many("*a%[1]d, ", 9)+"x]\n")
		}},
		{"yaml/variables", "100000 variables", func() string { return yamlOver(150_000, "0", "") }},
		{"yaml/domain", "100000 values", func() string { return yamlOver(1, "0 .. 1000000000", "") }},
		{"yaml/table", "4194304 combinations", func() string { return yamlOver(2, "1 .. 9999", yamlPairs(1)) }},
		{"yaml/entries", "values in all", func() string { return yamlOver(2, "1 .. 2048", yamlPairs(9)) }},
	}
}

type pastLimit struct {
	name, message string
	text          func() string
}

// TestLoadAlone is the child process of measureLoad.
func TestLoadAlone(t *testing.T) {
	path := os.Getenv("PCSYNCBB_TEST_LOAD")
	if path == "" {
		t.Skip("only a benchmark runs this")
	}
	start := time.Now()
	_, err := Load(path)
	fmt.Printf("took %d\n%v\n%s", time.Since(start), err, readFile(t, "/proc/self/status"))
}

var loadReport = regexp.MustCompile(`took (\d+)\n(.*)\n(?s:.*)VmHWM:\s*(\d+) kB`)

// measureLoad loads a text in fresh processes. It gives the least time, the largest peak of
// memory in MiB, and the error or "<nil>".
func measureLoad(b *testing.B, text string, runs int) (seconds, peak float64, outcome string) {
	path := filepath.Join(b.TempDir(), "problem")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	for run := range runs {
		child := exec.CommandContext(b.Context(), os.Args[0], "-test.run=^TestLoadAlone$")
		child.Env = append(os.Environ(), "PCSYNCBB_TEST_LOAD="+path)
		output, err := child.CombinedOutput()
		m := loadReport.FindStringSubmatch(string(output))
		if err != nil || m == nil {
			b.Fatalf("%v: %s", err, output)
		}
		// On a busy machine, this shows how much of the time was spent waiting.
		b.ReportMetric((child.ProcessState.UserTime() + child.ProcessState.SystemTime()).Seconds(), "cpu-s")
		nanoseconds, _ := strconv.ParseFloat(m[1], 64) // The pattern admits only digits.
		kB, _ := strconv.ParseFloat(m[3], 64)
		if run == 0 || nanoseconds/1e9 < seconds {
			seconds = nanoseconds / 1e9
		}
		peak, outcome = max(peak, kB/1024), m[2]
	}
	return seconds, peak, outcome
}

// BenchmarkRefusal fails unless a file past each limit is refused by name within 2 s and 500 MiB.
func BenchmarkRefusal(b *testing.B) {
	for _, c := range pastLimits() {
		b.Run(c.name, func(b *testing.B) {
			seconds, peak, outcome := measureLoad(b, c.text(), b.N)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(peak, "peak-MiB")
			if !strings.Contains(outcome, c.message) || seconds > 2 || peak > 500 {
				b.Errorf("%.2f s, %.0f MiB: %s; want 2 s, 500 MiB and %q", seconds, peak, outcome, c.message)
			}
		})
	}
}

// BenchmarkTenfold compares a chain of 30,000 constraints with one of 3,000. It fails if time
// or memory grows more than twice as fast as the file.
func BenchmarkTenfold(b *testing.B) {
	for format, chain := range map[string]func(n int) string{
		"wcsp": func(n int) string {
			return fmt.Sprintf("p %d 3 %d 1000000000000\n%s\n", n+1, n, strings.Repeat("3 ", n+1)) +
				repeatf(n, "2 %[1]d %[2]d 0 3\n0 0 %[2]d\n1 1 7\n2 1 4\n")
		},
		"xcsp": func(n int) string {
			return xcspOver(n+1, "0..2", "<relations>"+
				repeatf(n, `<relation name="r%[1]d" arity="2" semantics="soft" defaultCost="0">%[2]d: 0 0|1 1|4: 2 1</relation>`)+
				"</relations><constraints>"+repeatf(n, `<constraint name="c%[1]d" scope="v%[1]d v%[2]d" reference="r%[1]d"/>`)+"</constraints>")
		},
		"yaml": func(n int) string {
			return yamlOver(n+1, "0, 1, 2",
				repeatf(n, "  c%[1]d: {type: extensional, variables: [v%[1]d, v%[2]d], default: 0, values: {%[2]d: 0 0 | 1 1, 0.5: 2 1}}\n"))
		},
	} {
		b.Run(format, func(b *testing.B) {
			_, idle, _ := measureLoad(b, chain(1), 1)
			shortTime, shortPeak, _ := measureLoad(b, chain(3000), 5*b.N)
			longTime, longPeak, outcome := measureLoad(b, chain(30_000), 5*b.N)
			times, memory := longTime/shortTime, (longPeak-idle)/(shortPeak-idle)
			b.ReportMetric(longTime*1e9, "ns/op")
			b.ReportMetric(times, "time-ratio")
			b.ReportMetric(memory, "memory-ratio")
			if outcome != "<nil>" || times > 20 || memory > 20 {
				b.Errorf("%.1f times the time and %.1f times the memory: %s", times, memory, outcome)
			}
		})
	}
}
