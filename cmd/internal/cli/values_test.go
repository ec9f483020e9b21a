//go:build unix

package cli

import (
	"strings"
	"testing"
)

// In shifts, all prefer early, q least of all, and p must differ from q.
const shifts = `name: shifts
objective: min
domains: {d: {values: [early, late]}}
variables: {p: {domain: d}, q: {domain: d}, r: {domain: d}}
constraints:
  likes_p: {type: extensional, variables: p, values: {0: early, 5: late}}
  likes_q: {type: extensional, variables: q, values: {0: early, 1: late}}
  likes_r: {type: extensional, variables: r, values: {0: early, 5: late}}
  differ: {type: intention, function: 100 if p == q else 0}
agents: [P, Q, R]
`

// splitShifts splits the problem, and replaces pairs of old and new text in the file of q's owner.
func splitShifts(t *testing.T, pairs ...string) *parties {
	ps := splitText(t, []byte(shifts))
	if path := ps.file(1, "problem.yaml"); pairs != nil {
		ps.edit(path, path, pairs...)
	}
	return ps
}

func (ps *parties) keepSizesAlone() {
	ps.edit(ps.manifest, ps.manifest, `, values: ["early", "late"]`, "")
}

// printed returns the parties' values as JSON, each party having one.
func (ps *parties) printed() string {
	var values []string
	for _, p := range ps.running {
		for _, value := range p.ends(exitOK, "").Assignment {
			values = append(values, string(value))
		}
	}
	return strings.Join(values, " ")
}

func TestValuesMatchByNameInEitherOrder(t *testing.T) {
	t.Parallel()
	ps := splitShifts(t)
	answers := func() {
		ps.startAll("--state-dir", "state")
		if got, want := ps.printed(), `"early" "late" "early"`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	answers()
	// A checkpoint holds positions, which must keep their meaning.
	ps.edit(ps.file(1, "problem.yaml"), ps.file(1, "problem.yaml"), "[early, late]", "[late, early]")
	answers()
	ps = splitShifts(t, "[early, late]", "[late, early]")
	answers()
}

func TestAValueThatTheManifestLacksIsRefusedByName(t *testing.T) {
	ps := splitShifts(t, "late", "night")
	var stdout, stderr strings.Builder
	const want = `problem.yaml: variable "p" has the value "night", which is not in the manifest, and lacks "late"`
	if code := Main([]string{"agent", "--check", ps.configs[1]}, &stdout, &stderr); code != exitBadInput || !strings.Contains(stderr.String(), want) {
		t.Errorf("exit %d: %s", code, &stderr)
	}
}

func TestWithSizesAloneOtherNamesMatchByPosition(t *testing.T) {
	t.Parallel()
	ps := splitShifts(t, "early", "dawn", "late", "dusk")
	ps.keepSizesAlone()
	ps.startAll()
	if got, want := ps.printed(), `"early" "dusk" "early"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWithSizesAloneAnotherOrderStopsTheRun(t *testing.T) {
	t.Parallel()
	ps := splitShifts(t, "[early, late]", "[late, early]")
	ps.keepSizesAlone()
	ps.startAll()
	for party, p := range ps.running {
		out := p.ends(exitFailed, "")
		// The third party shares no constraint with them, and is not told.
		if named := strings.Contains(out.Error, `"p"`) || strings.Contains(out.Error, `"q"`); named != (party < 2) || len(out.Assignment) > 0 {
			t.Errorf("party %d printed %v, and said: %s", party, out.Assignment, out.Error)
		}
	}
}
