//go:build unix

package cli

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const goesOn = "was made under that reading, and goes on under it"

// copyReadings gives what the first release made of files that are read differently today.
func copyReadings(t *testing.T) release {
	r := copyRelease(t)
	r.dir = filepath.Join(r.dir, "readings")
	return r
}

// refuses checks that a command ends with exit code 2 and a cause, and leaves the files under dir as they were.
func (r release) refuses(dir, cause string, args ...string) {
	r.Helper()
	stored := func() map[string]string {
		files := map[string]string{}
		_ = fs.WalkDir(os.DirFS(r.dir), dir, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && !strings.HasSuffix(name, "lock") {
				files[name] = r.read(name)
			}
			return err
		})
		return files
	}
	before := stored()
	var stdout, stderr strings.Builder
	if code := Main(args, &stdout, &stderr); code != exitBadInput || stdout.Len() > 0 || !strings.Contains(stderr.String(), cause) {
		r.Errorf("%s: exit code %d, want %d and %q in\n%s%s", args, code, exitBadInput, cause, &stdout, &stderr)
	}
	if len(before) == 0 || !maps.Equal(before, stored()) {
		r.Errorf("%s: %s is empty, or has changed", args, dir)
	}
}

func (r release) path(name string) string { return filepath.Join(r.dir, name) }

func TestReleasedCheckpointsKeepTheirReading(t *testing.T) {
	t.Parallel()
	r := copyReadings(t)
	r.run("solve --state-dir holder holder.xml", "ignored a constraint's agent", goesOn, "cost 5:", "after 17 rounds")
	r.run("solve --state-dir holder --nodes 1 holder.xml", goesOn, "cost 5:", "after 17 rounds")
	r.run("solve --state-dir ownerless ownerless.xml", "other owners (4 agents then, 3 now)", goesOn, "cost 5:", "Resumed from")
	r.run("solve --state-dir hosting hosting.yaml", "other owners (3 agents then, 2 now)", goesOn, "cost 3:", "Resumed from")
	r.run("solve --state-dir whole whole.yaml", "cost 14:", "Resumed from")
	r.refuses("holder", "from another problem, party or settings", "solve", "--state-dir", r.path("holder"), "--width", "2", r.path("holder.xml"))
}

func TestNewCheckpointsKeepTodaysReading(t *testing.T) {
	t.Parallel()
	r := copyReadings(t)
	for _, file := range []string{"holder.xml", "hosting.yaml", "mod.xml", "penalty.yaml"} {
		var stdout, stderr strings.Builder
		for range 2 {
			Main([]string{"solve", "--state-dir", r.path("new-" + file), r.path(file)}, &stdout, &stderr)
		}
		if said := stderr.String(); !strings.Contains(said, "Resumed from") || strings.Contains(said, "earlier release") {
			t.Errorf("%s: %s", file, said)
		}
	}
}

func TestReleasedCheckpointsWithWrongCostsAreKeptAndRefused(t *testing.T) {
	t.Parallel()
	r := copyReadings(t)
	for file, cause := range map[string]string{
		"mod.xml":         `wrong costs for constraint "yz"; `,
		"penalty.yaml":    `wrong costs for constraint "xy", by rounding them; `,
		"polynomial.yaml": `by rounding them; `,
	} {
		dir := strings.TrimSuffix(file, filepath.Ext(file))
		r.refuses(dir, cause, "solve", "--state-dir", r.path(dir), r.path(file))
	}
	const cause = `an earlier release computed wrong costs for constraint "yz"`
	state, settings := "mod-parties/cy/state", r.path("mod-parties/cy/agent.yaml")
	r.refuses(state, cause, "agent", "--state-dir", r.path(state), "--timeout", "5s", settings)
	r.refuses(state, cause, "agent", "--state-dir", r.path(state), "--check", settings)
	r.refuses("mod-results", cause, "experiment", r.path("mod-study.yaml"), "--out", r.path("mod-results"))
}

func TestReleasedPartyFilesKeepTheirReading(t *testing.T) {
	t.Parallel()
	r := copyReadings(t)
	ps := splitProblem(t, r.path("holder.xml"))
	ps.moveTo(r.path("holder-parties"))
	ps.startAll("--state-dir", "state", "--wait", "20s")
	ps.endOptimal()
	for party, p := range ps.running {
		if warned := strings.Contains(p.said(), "this deployment keeps that reading"); warned != (party > 0) {
			t.Errorf("party %d said: %s", party, p.said())
		}
		if kept, _ := filepath.Glob(ps.file(party, "state/*.checkpoint")); len(kept) != 1 {
			t.Errorf("party %d did not resume: it has %q", party, kept)
		}
	}
	// The first release could not have run settings without a gossip key, so a private table stays private.
	ps.edit(ps.configs[1], ps.configs[1], "gossip_key: gossip.key\n", "")
	r.refuses("holder-parties/bob/state", "private", "agent", "--check", ps.configs[1])
}

func TestReleasedStudyKeepsItsReading(t *testing.T) {
	t.Parallel()
	r := copyReadings(t)
	cut := func(name string, lines int) {
		kept := regexp.MustCompile(`(?m)^.*\n`).FindAllString(r.read(name), lines)
		if err := os.WriteFile(r.path(name), []byte(strings.Join(kept, "")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	wantAgents := func(agents string) {
		t.Helper()
		for _, row := range (studyRun{t, r.path("hosting-results")}).rows() {
			if row["agents"] != agents || row["cost"] != "3" {
				t.Errorf("want %s agents in %v", agents, row)
			}
		}
	}
	const study, journal = "experiment hosting-study.yaml --out hosting-results", "hosting-results/journal.jsonl"
	cut(journal, 2)
	r.run(study, goesOn, "Resuming: 1 of 2", "2 rows: 2 finished")
	wantAgents("3")

	// With no run saved, today's reading takes over, for good.
	cut(journal, 1)
	r.run(study, "2 rows: 2 finished")
	cut(journal, 2)
	r.run(study, "Resuming: 1 of 2", "2 rows: 2 finished")
	wantAgents("2")
}
