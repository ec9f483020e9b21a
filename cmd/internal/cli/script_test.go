package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

const examplePath = "../../../configs/meetings.yaml"

// TestMain puts a pcsyncbb command on the PATH of every test.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"pcsyncbb": func() { os.Exit(Main(os.Args[1:], os.Stdout, os.Stderr)) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":    scriptExits,
			"dropline": scriptDropLine,
			"jsonkeys": scriptJSONKeys,
		},
		Setup: func(env *testscript.Env) error {
			// The race detector otherwise sleeps for a second at each exit.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return os.WriteFile(env.WorkDir+"/endless.yaml", endlessProblem(), 0o600)
		},
	})
}

// scriptExits is "exits CODE ARG...": it runs pcsyncbb and checks its exact exit code.
func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 {
		ts.Fatalf("usage: exits CODE ARG...")
	}
	code, err := exitCode(ts.Exec("pcsyncbb", args[1:]...))
	ts.Check(err)
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// scriptJSONKeys is "jsonkeys PATH KEY...": stdout is one JSON value, and the object
// at PATH ("." or a top-level key) has these keys and no other.
func scriptJSONKeys(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 {
		ts.Fatalf("usage: jsonkeys PATH KEY...")
	}
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	if inner := object[args[0]]; args[0] != "." {
		object = nil
		ts.Check(json.Unmarshal(inner, &object))
	}
	got, want := slices.Sorted(maps.Keys(object)), slices.Sorted(slices.Values(args[1:]))
	if !slices.Equal(got, want) {
		ts.Fatalf("keys %v, want %v", got, want)
	}
}

// scriptDropLine is "dropline FILE PREFIX": it removes the lines that start so.
func scriptDropLine(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: dropline FILE PREFIX")
	}
	lines := slices.DeleteFunc(strings.Split(ts.ReadFile(args[0]), "\n"), func(line string) bool { return strings.HasPrefix(line, args[1]) })
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(lines, "\n")), 0o600))
}

// exitCode separates a process's exit code from a failure to run it.
func exitCode(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}

// endlessProblem has a first solution at once, and a proof that no test could wait for:
// a random table on every pair of 9 variables with 16 values.
func endlessProblem() []byte {
	const variables, values = 9, 16
	random := rand.New(rand.NewPCG(1, 2))
	var b strings.Builder
	b.WriteString("name: endless\nobjective: min\ndomains:\n  d:\n    values:\n")
	for value := range values {
		fmt.Fprintf(&b, "      - %d\n", value)
	}
	b.WriteString("variables:\n")
	for v := range variables {
		fmt.Fprintf(&b, "  v%d: {domain: d}\n", v)
	}
	b.WriteString("constraints:\n")
	for v := range variables {
		for u := range v {
			fmt.Fprintf(&b, "  c%d_%d:\n    type: extensional\n    variables: [v%d, v%d]\n    values:\n", u, v, u, v)
			for entry, cost := range random.Perm(values * values) {
				fmt.Fprintf(&b, "      %d: %d %d\n", cost, entry/values, entry%values)
			}
		}
	}
	return []byte(b.String())
}
