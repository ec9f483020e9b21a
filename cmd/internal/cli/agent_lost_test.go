//go:build unix

package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func (ps *parties) checkpoints(party int) []string {
	files, _ := filepath.Glob(ps.file(party, "state/*.checkpoint"))
	return files
}

// searchUntilStored returns once each party has just one checkpoint, which is the same at all and has an assignment.
func searchUntilStored(t *testing.T) (ps *parties, round int64) {
	if testing.Short() {
		t.Skip("outlasts a checkpoint")
	}
	ps = searchForever(t, "--state-dir", "state")
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		files := slices.Concat(ps.checkpoints(0), ps.checkpoints(1), ps.checkpoints(2))
		if len(files) != 3 || slices.ContainsFunc(files, func(f string) bool { return filepath.Base(f) != filepath.Base(files[0]) }) {
			continue
		}
		if data, _ := os.ReadFile(files[0]); strings.Contains(string(data), `"best":{`) {
			_, _ = fmt.Sscanf(filepath.Base(files[0]), "%d-", &round)
			return ps, round
		}
	}
	t.Fatal("no checkpoint has an assignment")
	return nil, 0
}

// The lost party is run again alone, so that the parts of all three can be put together.
func TestAgentsPrintWhatAllHaveStored(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(ps *parties){
		"stop while waiting": func(ps *parties) {
			ps.running[1].signal(syscall.SIGKILL)
			ps.running[2].await(`Waiting for "b"`)
		},
		"stop while a party is paused": func(ps *parties) { ps.running[1].signal(syscall.SIGSTOP) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps, round := searchUntilStored(t)
			lose(ps)
			ps.running[2].signal(os.Interrupt)
			want := ps.running[2].ends(exitUnfinished, "").Stats
			ps.running[0].await(`Party "c" has asked all to stop.`)
			ps.running[0].code()
			ps.running[1].signal(syscall.SIGKILL)
			ps.running[1].code()
			ps.start(1, "--state-dir", "state", "--timeout", "100ms")
			ps.merge(exitUnfinished)
			for party, p := range ps.running {
				if got := p.ends(exitUnfinished, "").Stats; got != want || got.Rounds < round || got.Comparisons == 0 {
					t.Errorf("party %d counts %+v, and the last %+v, after round %d was stored", party, got, want, round)
				}
			}
		})
	}
}

func TestAgentAloneRepeatsTheResultOfAStop(t *testing.T) {
	t.Parallel()
	ps, _ := searchUntilStored(t)
	ps.running[0].signal(os.Interrupt)
	ps.merge(exitUnfinished)
	before := ps.running[1].ends(exitUnfinished, "")
	ps.start(1, "--state-dir", "state", "--timeout", "100ms")
	if after := ps.running[1].ends(exitUnfinished, ""); fmt.Sprint(after.Assignment, after.Stats) != fmt.Sprint(before.Assignment, before.Stats) {
		t.Errorf("first printed %v, and then %v", before, after)
	}
}

func TestAgentsAllSayWhoLacksTheAnswer(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(chain))
	ps.startAll("--state-dir", "state")
	ps.endOptimal()
	answers := ps.checkpoints(0)
	if err := os.RemoveAll(ps.file(2, "state")); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		ps.startAll("--state-dir", "state")
		ps.endOptimal()
		if kept := ps.checkpoints(0); len(answers) != 1 || !slices.Contains(kept, answers[0]) {
			t.Fatalf("%q is gone from %q", answers, kept)
		}
		for _, p := range ps.running {
			if !strings.Contains(p.said(), "resuming from") {
				p.await("\nThe search starts afresh, since the finished answer of round ")
				p.await(`is missing at "c" (which has no checkpoint).`)
			}
		}
	}
}

// Party a starts after both, and meets the two processes of c in no particular order.
func TestAgentsKeepTheFirstOfTwoProcessesWithOneKey(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(chain))
	spare := splitText(t, []byte(chain))
	_, port, _ := strings.Cut(spare.read(spare.manifest), "127.0.0.1:")
	port = port[:strings.IndexFunc(port, func(r rune) bool { return r < '0' || r > '9' })]
	ps.edit(ps.configs[2], ps.file(2, "twin.yaml"), "problem:", "gossip_port: "+port+"\nproblem:")
	ps.start(2)
	ps.running[2].await("Waiting for")
	twin := ps.startAgent(ps.file(2, "twin.yaml"))
	ps.start(0)
	twin.ends(exitFailed, `has the key of "c" and came first`)
	ps.running[0].await(`has the key of "c". The first, at 127.0.0.1:`)
	ps.running[2].await("has this party's key, and is turned away")
	ps.start(1)
	ps.start(3)
	ps.endOptimal()
}
