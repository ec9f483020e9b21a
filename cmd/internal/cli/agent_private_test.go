//go:build unix

package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// grudge has a constraint that only a knows, on its variable and that of c, with which it shares nothing.
const grudge = `name: three
objective: min
domains: {d: {values: [1, 2, 3]}}
variables: {va: {domain: d}, vb: {domain: d}, vc: {domain: d}}
constraints:
  ab: {type: intention, function: 2 * abs(va - vb) + vb}
  bc: {type: intention, function: 3 * abs(vb - vc)}
  grudge: {known_to: a, type: intention, function: 7717 if va == vc else va}
agents: [a, b, c]
`

// knowing returns the folders of the parties whose problem files hold a text.
func (ps *parties) knowing(text string) string {
	var folders []string
	for party, config := range ps.configs {
		if strings.Contains(ps.read(ps.file(party, "problem.yaml"))+ps.read(config), text) {
			folders = append(folders, filepath.Base(filepath.Dir(config)))
		}
	}
	return strings.Join(folders, " ")
}

func solvedCost(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	var out partyOutput
	if code := Main(append([]string{"solve", "--json"}, args...), &stdout, &stderr); code != exitOK || json.Unmarshal([]byte(stdout.String()), &out) != nil {
		t.Fatalf("exit %d: %s%s", code, &stdout, &stderr)
	}
	return out.Cost.String()
}

func TestPrivateTablesGetTheirOptima(t *testing.T) {
	t.Parallel()
	own := filepath.Join(t.TempDir(), "grudge.yaml")
	if err := os.WriteFile(own, []byte(grudge), 0o600); err != nil {
		t.Fatal(err)
	}
	cases := filepath.Join(os.Getenv("PCSYNCBB_SHARED"), "cases")
	for _, c := range []struct{ path, optimum, holder string }{
		{own, "5", "a"},
		{filepath.Join(cases, "constraint-agent.xml"), "34", "orchard"},
		{filepath.Join(cases, "asymmetric.xml"), "128", ""},
	} {
		for _, algorithm := range []string{"pc-syncbb", "elimination"} {
			t.Run(filepath.Base(c.path)+"/"+algorithm, func(t *testing.T) {
				if c.path != own && os.Getenv("PCSYNCBB_SHARED") == "" {
					t.Skip("PCSYNCBB_SHARED is not set")
				}
				ps := splitProblem(t, c.path, "--algorithm", algorithm)
				if got := ps.knowing("7717"); got != c.holder {
					t.Errorf("the private cost is with %q, want %q", got, c.holder)
				}
				ps.startAll()
				if deployed, alone := ps.endOptimal(), solvedCost(t, c.path, "--algorithm", algorithm); deployed != c.optimum || alone != c.optimum {
					t.Errorf("a deployment gives %s and solve %s, want %s", deployed, alone, c.optimum)
				}
			})
		}
	}
}

// The same costs on the holder's own variable must give the others the same files.
func TestAHiddenSplitDoesNotShowAPrivateTable(t *testing.T) {
	t.Parallel()
	unary := strings.Replace(grudge, "known_to: a, type: intention, function: 7717 if va == vc", "type: intention, function: 7717 if va == 1", 1)
	random := regexp.MustCompile(`ed25519:\w+|127\.0\.0\.1:\d+`)
	seen := func(ps *parties) string {
		return random.ReplaceAllString(ps.read(ps.manifest), "") + ps.read(ps.file(1, "problem.yaml")) + ps.read(ps.file(2, "problem.yaml"))
	}
	for _, algorithm := range []string{"pc-syncbb", "elimination"} {
		flags := []string{"--algorithm", algorithm, "--hide-topology"}
		with, without := splitText(t, []byte(grudge), flags...), splitText(t, []byte(unary), flags...)
		if seen(with) != seen(without) {
			t.Errorf("%s: the others' files show the private table:\n%s\n%s", algorithm, seen(with), seen(without))
		}
		with.startAll()
		with.endOptimal()
	}
}

func TestPrivateTablesReachWorkerNodes(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "grudge.yaml")
	if err := os.WriteFile(path, []byte(grudge), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "pcsyncbb", "solve", "--json", "--nodes", "2", "--algorithm", "elimination", path).Output()
	var got partyOutput
	if err != nil || json.Unmarshal(out, &got) != nil || got.Cost.String() != "5" {
		t.Errorf("%v: %s", err, out)
	}
}
