//go:build unix

package cli

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

// tied has six optima, so parts of different ones would hardly fit together. Party d is a guest.
const tied = `name: tied
objective: min
domains: {d: {values: [0, 1, 2]}}
variables: {va: {domain: d}, vb: {domain: d}, vc: {domain: d}, vd: {domain: d}}
constraints:
  ab: {type: intention, function: "5 * (va == vb)"}
  ac: {type: intention, function: "5 * (va == vc)"}
  bc: {type: intention, function: "5 * (vb == vc)"}
  ad: {type: intention, function: "1 + 2 * (va != vd)"}
agents: [a, b, c, d]
`

func splitTied(t *testing.T, flags ...string) *parties {
	return splitText(t, []byte(tied), append([]string{"--algorithm", "elimination"}, flags...)...)
}

// startSlowly returns early in a run that takes a few seconds.
func (ps *parties) startSlowly(flags ...string) {
	ps.startAll(append(flags, "--latency", "40ms")...)
	for _, p := range ps.running {
		p.await("parties are here.")
	}
	time.Sleep(600 * time.Millisecond)
}

func TestAgentsEliminateOnAHiddenGraph(t *testing.T) {
	t.Parallel()
	ps := splitTied(t, "--hide-topology", "--max-width", "2", "--max-memory", "1GiB", "--reveal-total")
	const protocol = "protocol:\n  algorithm: elimination\n  threshold: 1\n  max_memory: 1GiB\n  max_width: 2\n  hide_topology: true\n  reveal_total: true\n"
	if text := ps.read(ps.manifest); !strings.HasSuffix(text, "forbids: false\nprivate_span: 10\ntable_span: 10\n\n"+protocol) {
		t.Fatal(text)
	}
	ps.startAll()
	want := ps.endOptimal()
	for _, p := range ps.running {
		if cost := p.ends(exitOK, "").Cost; cost == nil || cost.String() != want {
			t.Errorf("the total is %v, want %s", cost, want)
		}
	}
}

func TestAgentsAllRefuseAGraphPastItsLimit(t *testing.T) {
	t.Parallel()
	for want, limit := range map[string]string{
		"over the limit of 1 MiB": "max_memory: 1MiB\n  hide_topology: false",
		"max width of 1":          "max_width: 1\n  hide_topology: true",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			ps := splitText(t, []byte(strings.Replace(tied, "0, 1, 2", "0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15", 1)), "--algorithm", "elimination")
			ps.edit(ps.manifest, ps.manifest, "hide_topology: false", limit)
			// Party d is the last to hear of the refusal.
			for party, latency := range []string{"0", "0", "0", "10ms"} {
				ps.start(party, "--state-dir", "state", "--wait", "20s", "--latency", latency)
			}
			for party, p := range ps.running {
				if p.code() != exitBadInput || !strings.Contains(p.said(), want) {
					t.Errorf("party %d: exit %d\n%s%s", party, p.code(), &p.stdout, p.said())
				}
			}
		})
	}
}

func TestAgentsEliminateAfreshAfterAKillAndKeepTheAnswer(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds of latency")
	}
	t.Parallel()
	for name, victim := range map[string]int{"leader": 0, "guest": 3} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps := splitTied(t)
			ps.startSlowly("--state-dir", "state")
			ps.running[victim].signal(syscall.SIGKILL)
			ps.running[victim].code()
			ps.start(victim, "--state-dir", "state")
			ps.running[1].await("Interrupted")
			answers := func() (all []string) {
				ps.endOptimal()
				for _, p := range ps.running {
					all = append(all, fmt.Sprintf("%s", p.ends(exitOK, "").Assignment))
				}
				return all
			}
			first := answers()
			ps.startAll("--state-dir", "state")
			if again := answers(); fmt.Sprint(again) != fmt.Sprint(first) {
				t.Errorf("first printed %v, and then %v", first, again)
			}
		})
	}
}

func TestAgentsGetNoAssignmentFromAStoppedElimination(t *testing.T) {
	t.Parallel()
	for _, flags := range [][]string{nil, {"--state-dir", "state"}} {
		t.Run(fmt.Sprint(flags), func(t *testing.T) {
			t.Parallel()
			ps := splitTied(t, "--hide-topology")
			ps.startSlowly(flags...)
			ps.running[3].signal(os.Interrupt)
			for party, p := range ps.running {
				if out := p.ends(exitUnfinished, ""); out.Status != "STOPPED" || len(out.Assignment) > 0 {
					t.Errorf("party %d printed %+v", party, out)
				}
			}
		})
	}
}

func TestExperimentWithEliminationRecordsARefusal(t *testing.T) {
	t.Parallel()
	s := newStudyRun(t, `problems: [{family: random, agents: [4], values: [12], density: [1]}]
systems:
  - {name: hidden, algorithm: elimination, hide_topology: true, max_width: 3}
  - {name: tight, algorithm: elimination, max_memory: 1MiB}`)
	if out := s.exits(0); !strings.Contains(out, "1 finished, 1 refused") || !bytes.Contains(s.read("report.html"), []byte("<svg ")) {
		t.Error(out)
	}
	if rows := s.rows(); rows[0]["and_gates"] == "" || rows[0]["simulated_online_s"] == "0" || !strings.Contains(rows[1]["error"], "over the limit of 1 MiB") {
		t.Errorf("got %v", rows)
	}
}
