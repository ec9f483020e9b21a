//go:build unix

package cli

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

var killRuns = flag.Int("kill-runs", 2, "seeded runs of TestAgentsResumeAfterKills")

// chain has the parties a, b, c and d, of which only b and c share the cost 7.
const chain = `name: chain
objective: min
domains: {d: {values: [x, y, z]}}
variables: {va: {domain: d}, vb: {domain: d}, vc: {domain: d}, vd: {domain: d}}
constraints:
  ab: {type: extensional, variables: [va, vb], default: 3, values: {1: x y}}
  bc: {type: extensional, variables: [vb, vc], default: 4, values: {7: y x | y y, 2: y z}}
  cd: {type: extensional, variables: [vc, vd], default: 5, values: {0.5: x z}}
agents: [a, b, c, d]
`

func TestAgentsStartInAnyOrderAndKeepTheTotalSecret(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(chain))
	ps.start(3)
	ps.start(1)
	ps.running[3].await(`Waiting for "a" at 127.0.0.1:`)
	ps.start(2)
	ps.start(0)
	ps.endOptimal()
	for _, p := range ps.running {
		if cost := p.ends(exitOK, "").Cost; cost != nil {
			t.Errorf("a party printed the cost %s", cost)
		}
	}
}

func TestAgentsWithAHelperRevealTheTotal(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(`name: two
objective: max
domains: {city: {values: [New York, Oslo, 3]}}
variables: {p: {domain: city}, q: {domain: city}, r: {domain: city}}
constraints:
  all: {type: intention, function: "-float('inf') if p == q else 2.25 * (r == 'New York') - (p != 3) + len(str(q))"}
agents: [a, b]
distribution_hints: {must_host: {a: [p, r], b: [q]}}
`), "--helper", "notary", "--reveal-total")
	ps.startAll()
	want := ps.endOptimal()
	for _, p := range ps.running {
		if cost := p.ends(exitOK, "").Cost; cost == nil || cost.String() != want {
			t.Errorf("the total is %v, want %s", cost, want)
		}
	}
}

func TestAgentsTakeTheProtocolFromTheManifest(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(chain), "--comparator", "shared", "--hide-topology", "--beam", "2")
	if text := ps.read(ps.manifest); !regexp.MustCompile(`(?s)comparator: shared.*beam: 2.*hide_topology: true`).MatchString(text) {
		t.Fatal(text)
	}
	ps.startAll()
	ps.endOptimal()
}

func TestAgentsAgreeThatACapIsInfeasible(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(chain))
	ps.edit(ps.manifest, ps.manifest, "forbids:", "cap: 7.5\nforbids:")
	ps.startAll("--state-dir", "state")
	for _, p := range ps.running {
		p.ends(exitInfeasible, "")
	}
}

func TestAgentsAllSeeAMismatch(t *testing.T) {
	t.Parallel()
	for name, pairs := range map[string][]string{
		"setting": {"width: 1024", "width: 8"},
		// Party c claims the name of a, in its settings and in a manifest of its own.
		"names": {`name: "a"`, `name: "c"`, `name: "c"`, `name: "a"`, `owner: "a"`, `owner: "c"`, `owner: "c"`, `owner: "a"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps := splitText(t, []byte(chain))
			ps.edit(ps.manifest, ps.file(2, "own.yaml"), pairs...)
			ps.edit(ps.configs[2], ps.configs[2], slices.Concat(pairs, []string{"../manifest.yaml", "own.yaml"})...)
			ps.startAll()
			for party, p := range ps.running {
				if p.ends(exitFailed, "has another manifest"); party != 2 {
					p.await(`party "c"`)
				}
			}
		})
	}
	t.Run("state directory", func(t *testing.T) {
		t.Parallel()
		ps := splitText(t, []byte(chain))
		ps.edit(ps.configs[1], ps.configs[1], "problem:", "state_dir: state\nproblem:")
		ps.startAll()
		for _, p := range ps.running {
			p.ends(exitFailed, "set state_dir at all parties, or at none")
		}
	})
}

func TestAgentsShowACauseOnlyToThoseConcerned(t *testing.T) {
	t.Parallel()
	const veto = "some party's own checks failed"
	for name, c := range map[string]struct {
		editors []int
		cost    string
		causes  []string
	}{
		"tables": {[]int{1}, "6:", []string{veto, `"c" differ`, `"b" differ`, veto}},
		"bound":  {[]int{1, 2}, "11:", []string{veto, veto, `"vc" span more than the agreed bound`, veto}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps := splitText(t, []byte(chain))
			for _, party := range c.editors {
				ps.edit(ps.file(party, "problem.yaml"), ps.file(party, "problem.yaml"), "7:", c.cost)
			}
			ps.startAll()
			for party, p := range ps.running {
				p.ends(exitFailed, c.causes[party])
				if _, rest, _ := strings.Cut(p.said(), "are here."); c.causes[party] == veto && regexp.MustCompile(`"v?[a-d]"`).MatchString(rest) {
					t.Errorf("party %d learnt a name: %s", party, rest)
				}
			}
		})
	}
}

// A process stands in for party c. It is refused, and the run goes on once c itself comes.
func TestAgentsRefuseAStandIn(t *testing.T) {
	t.Parallel()
	for name, prepare := range map[string]func(ps *parties, config string) (hint string){
		"key outside the manifest": func(ps *parties, config string) string {
			own, ownErr := cluster.PublicKey(ps.file(2, "party.key"))
			other, err := cluster.GenerateKey(ps.file(2, "other.key"))
			if err != nil || ownErr != nil {
				ps.Fatal(err, ownErr)
			}
			ps.edit(ps.manifest, ps.file(2, "own.yaml"), own, other)
			ps.edit(ps.configs[2], config, "party.key", "other.key", "../manifest.yaml", "own.yaml")
			return other + " is not in the manifest"
		},
		"wrong gossip key": func(ps *parties, config string) string {
			if err := cluster.GenerateGossipKey(ps.file(2, "other.key")); err != nil {
				ps.Fatal(err)
			}
			ps.edit(ps.configs[2], config, "gossip.key", "other.key")
			return "it has another gossip key"
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps := splitText(t, []byte(chain))
			hint := prepare(ps, ps.file(2, "other.yaml"))
			standIn := ps.startAgent(ps.file(2, "other.yaml"))
			for _, party := range []int{0, 1, 3} {
				ps.start(party)
			}
			ps.running[0].await(hint)
			standIn.signal(os.Interrupt)
			if out := standIn.ends(exitUnfinished, ""); len(out.Assignment) > 0 || strings.Contains(standIn.said(), "are here") {
				t.Errorf("the stand-in took part: %s", standIn.said())
			}
			ps.start(2)
			ps.endOptimal()
		})
	}
}

// searchForever starts three parties on a search that does not end, and returns in its course.
func searchForever(t testing.TB, flags ...string) *parties {
	hosts := "distribution_hints: {must_host: {a: [v0, v3, v6], b: [v1, v4, v7], c: [v2, v5, v8]}}\n"
	ps := splitText(t, append(endlessProblem(), hosts...), "--width", "16")
	ps.startAll(append(flags, "--latency", "5ms")...)
	for _, p := range ps.running {
		p.await("found a better assignment")
	}
	return ps
}

// loseParty signals a party in mid-search, and returns how long the others take to exit and name it.
func loseParty(t testing.TB, victim int, signal syscall.Signal) time.Duration {
	ps := searchForever(t)
	start := time.Now()
	ps.running[victim].signal(signal)
	for party, p := range ps.running {
		if party != victim {
			p.ends(exitFailed, fmt.Sprintf("party %q failed", ps.problem.Agents[victim]))
		}
	}
	return time.Since(start)
}

func TestAgentsNameALostParty(t *testing.T) {
	t.Parallel()
	t.Run("killed", func(t *testing.T) { t.Parallel(); loseParty(t, 0, syscall.SIGKILL) })
	t.Run("frozen", func(t *testing.T) {
		if testing.Short() {
			t.Skip("waits for pings to go unanswered")
		}
		t.Parallel()
		loseParty(t, 1, syscall.SIGSTOP)
	})
	t.Run("never back", func(t *testing.T) {
		t.Parallel()
		ps := searchForever(t, "--state-dir", "state", "--wait", "0")
		ps.running[1].signal(syscall.SIGKILL)
		ps.running[2].signal(syscall.SIGKILL)
		ps.running[2].code()
		ps.start(2, "--state-dir", "state", "--wait", "1s")
		ps.running[2].ends(exitFailed, `"b" at 127.0.0.1`)
		ps.running[0].await(`Waiting for "b"`)
	})
}

func BenchmarkLostParty(b *testing.B) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		b.Run(signal.String(), func(b *testing.B) {
			var worst time.Duration
			for i := 0; b.Loop(); i++ {
				worst = max(worst, loseParty(b, i%3, signal))
			}
			if b.ReportMetric(worst.Seconds(), "worst-s"); worst > 15*time.Second {
				b.Errorf("the others took %s to exit, want 15s at most", worst)
			}
		})
	}
}

func TestAgentsAllStopWhenOneIsInterrupted(t *testing.T) {
	t.Parallel()
	ps := searchForever(t)
	ps.running[1].signal(os.Interrupt)
	ps.merge(exitUnfinished)
}

// The latency makes the search outlast a few checkpoints, at little cost in CPU.
//
//	go test ./cmd/internal/cli -run ResumeAfterKills -kill-runs 100 -parallel 12 -v
func TestAgentsResumeAfterKills(t *testing.T) {
	if testing.Short() {
		t.Skip("outlasts checkpoints")
	}
	t.Parallel()
	for seed := range *killRuns {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			var problem, stderr strings.Builder
			if Main([]string{"generate", "random", "--agents", "4", "--density", "1", "--seed", fmt.Sprint(seed + 1)}, &problem, &stderr) != 0 {
				t.Fatal(&stderr)
			}
			killAndRestart(splitText(t, []byte(problem.String())), rand.New(rand.NewPCG(uint64(seed), 0)))
		})
	}
}

func killAndRestart(ps *parties, random *rand.Rand) {
	flags := []string{"--state-dir", "state", "--latency", "15ms", "--wait", "30s"}
	ps.startAll(flags...)
	kills, resumed := 0, false
	for i, longest := range []time.Duration{time.Second, 2 * time.Second, 3 * time.Second} {
		// The first kill falls at the start, and the others after a checkpoint, however slow the machine.
		for ; i > 0 && !slices.ContainsFunc(ps.running, (*partyProcess).hasExited); time.Sleep(20 * time.Millisecond) {
			if saved, _ := filepath.Glob(ps.file(0, "state/*.checkpoint")); len(saved) > 0 {
				break
			}
		}
		time.Sleep(time.Duration(random.Int64N(int64(longest))))
		if slices.ContainsFunc(ps.running, (*partyProcess).hasExited) {
			break
		}
		for _, victim := range random.Perm(len(ps.running))[:1+random.IntN(2)] {
			ps.running[victim].signal(syscall.SIGKILL)
			if ps.running[victim].code() < 0 {
				kills++
				ps.start(victim, flags...)
			}
		}
	}
	// A party that is killed as the others finish is left alone. All then run again, and must repeat themselves.
	finished := map[int]partyOutput{}
	for party, p := range ps.running {
		if p.code() == exitOK {
			finished[party] = p.ends(exitOK, "")
		}
		resumed = resumed || strings.Contains(p.said(), "resuming from a checkpoint")
	}
	again := len(finished) > 0 && len(finished) < len(ps.running)
	if again {
		ps.startAll(flags...)
	}
	ps.endOptimal()
	for party, before := range finished {
		if after := ps.running[party].ends(exitOK, ""); fmt.Sprint(after) != fmt.Sprint(before) {
			ps.Errorf("party %d first printed %v, and then %v", party, before, after)
		}
	}
	ps.Logf("kills %d, resumed %t, ran again %t", kills, resumed, again)
}

// BenchmarkAgents solves one instance of each family with a process for each party, and the largest
// also with one party frozen for half of the time. It fails on a wrong answer or too much memory.
//
//	go test ./cmd/internal/cli -run '^$' -bench Agents -benchtime 1x -timeout 30m
func BenchmarkAgents(b *testing.B) {
	names, families := readFamilies(b)
	for _, name := range names {
		b.Run(name, func(b *testing.B) { benchmarkAgents(b, families[name][0], false) })
		if strings.HasPrefix(name, "coloring-n19") {
			b.Run(name+"-slow-peer", func(b *testing.B) { benchmarkAgents(b, families[name][0], true) })
		}
	}
}

func benchmarkAgents(b *testing.B, in instance, slowPeer bool) {
	const limit = 256 << 20
	var peak int64
	for b.Loop() {
		ps := splitProblem(b, in.path)
		ps.startAll()
		for slow := ps.running[1]; slowPeer && !slow.hasExited(); time.Sleep(time.Second) {
			slow.signal(syscall.SIGSTOP)
			time.Sleep(time.Second)
			slow.signal(syscall.SIGCONT)
		}
		if got := ps.merge(exitOK); got != in.optimum {
			b.Fatalf("the merged answers cost %s, want %s", got, in.optimum)
		}
		for _, p := range ps.running {
			peak = max(peak, peakRSS(p.cmd.ProcessState))
		}
	}
	if b.ReportMetric(float64(peak)/(1<<20), "peak-MiB"); peak >= limit {
		b.Errorf("a party took %d MiB, want under %d", peak>>20, limit>>20)
	}
}
