//go:build unix

package cli

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAgentsAnneal(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(tied), "--algorithm", "anneal", "--sweeps", "5", "--hide-topology", "--reveal-total")
	ps.startAll()
	want := ps.merge(exitOK)
	for party, p := range ps.running {
		if out := p.ends(exitOK, ""); out.Status != "FEASIBLE" || out.Cost == nil || out.Cost.String() != want {
			t.Errorf("party %d printed %+v, for a total of %s", party, out, want)
		}
	}
}

func TestAgentsAreUnsolvedTogether(t *testing.T) {
	t.Parallel()
	impossible := strings.Replace(tied, "agents:", "  no: {type: extensional, variables: [va, vb], default: .inf, values: {0: 0 0}}\n"+
		"  nor: {type: extensional, variables: [vb, vc], default: .inf, values: {0: 1 1}}\nagents:", 1)
	ps := splitText(t, []byte(impossible), "--algorithm", "anneal", "--sweeps", "5")
	ps.startAll("--state-dir", "state")
	for party, p := range ps.running {
		if out := p.ends(exitUnfinished, ""); out.Status != "UNSOLVED" || len(out.Assignment) > 0 {
			t.Errorf("party %d printed %+v", party, out)
		}
	}
}

func TestAgentsResumeAnnealingAfterAKillAndOpenItOnAStop(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a checkpoint")
	}
	t.Parallel()
	ps := splitText(t, []byte(tied), "--algorithm", "anneal", "--sweeps", "9000000")
	flags := []string{"--state-dir", "state", "--latency", "1ms"}
	saved := func(party int) []string {
		files, _ := filepath.Glob(ps.file(party, "state/*.checkpoint"))
		return files
	}
	awaitSaved := func(party int, old string) string {
		for ; !ps.running[party].hasExited(); time.Sleep(20 * time.Millisecond) {
			if files := saved(party); len(files) > 0 && files[len(files)-1] != old {
				return files[len(files)-1]
			}
		}
		t.Fatal(ps.running[party].said())
		return ""
	}
	ps.startAll(flags...)
	for party := range ps.running {
		awaitSaved(party, "")
	}
	ps.running[0].signal(syscall.SIGKILL)
	ps.running[0].code()
	ps.start(0, flags...)
	ps.running[0].await("resuming from a checkpoint")
	awaitSaved(0, awaitSaved(0, ""))

	ps.running[3].signal(os.Interrupt)
	first := ps.merge(exitUnfinished)
	ps.startAll(flags...)
	if again := ps.merge(exitUnfinished); again != first || !strings.Contains(ps.running[1].said(), "cannot go on") {
		t.Errorf("the total was %s, and then %s:\n%s", first, again, ps.running[1].said())
	}
}
