package actors

import (
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

var killRuns = flag.Uint64("kill-runs", 6, "how many seeded runs TestKilledRunsResume makes")

func isVerdict(m messages.Message) bool {
	_, ok := m.(interface{ GetSave() bool })
	return ok
}

// savingEveryRound adds to hooks.
func savingEveryRound(h hooks) hooks {
	return hooks{configure: func(system *actor.ActorSystem, c *party.Config) {
		c.State.Interval = 0
		h.configure(system, c)
	}}
}

func checkpointsIn(dir string, party int) []string {
	files, _ := filepath.Glob(filepath.Join(dir, fmt.Sprint("party-", party), "*.checkpoint"))
	return files
}

// oneTime returns the parts of a message that come from material that must be used only once.
func oneTime(m messages.Message) (parts [][]byte) {
	switch m := m.(type) {
	case *messages.Hello:
		return [][]byte{m.GetSeed()}
	case *messages.TransferOffer:
		return [][]byte{m.GetData()}
	case *messages.TransferExtend:
		if m.GetSize() > 1 { // a choice of one value takes no bits
			return [][]byte{m.GetMatrix()}
		}
	case *messages.CompareStep:
		if m.GetPhase() == messages.Phase_PHASE_INPUT_KEYS {
			return slices.Collect(slices.Chunk(m.GetData(), 16))
		}
	}
	return nil
}

// A victim neither sends nor receives from the moment of its death. Half the deaths come as a
// verdict is on its way to the victim, so that others save a checkpoint that it never has.
func TestKilledRunsResume(t *testing.T) {
	var kills, resumed, uneven int
	for seed := range *killRuns {
		random := rand.New(rand.NewPCG(seed, 4))
		p := []*dcop.Problem{denseProblem(3+random.IntN(3), 3), generalProblem(random)}[seed%3/2]
		options := Options{StateDir: t.TempDir(), Protocol: randomProtocol(random, p)}
		parties, used, rounds := max(3, len(p.Agents)), map[[32]byte]bool{}, int64(0)
		for attempt := 0; ; attempt++ {
			victim, atVerdict, left := random.IntN(parties), random.IntN(2) == 0, 1+random.IntN(150*parties)
			if atVerdict {
				left = 1 + random.IntN(12)
			}
			network, started := newShuffler(seed), false
			result, err := solve(t.Context(), p, options, savingEveryRound(tap(func(system *actor.ActorSystem, from, to int, m messages.Message) bool {
				for _, part := range oneTime(m) {
					if used[sha256.Sum256(part)] {
						t.Errorf("seed %d: material in a %T was used twice", seed, m)
					}
					used[sha256.Sum256(part)] = true
				}
				// A victim that had not started would know of no peer to send its Abort to.
				if started = started || from == victim; started && attempt < 5 && (!atVerdict || isVerdict(m) && to == victim) {
					if left--; left == 0 {
						system.Root.Stop(system.NewLocalPID(fmt.Sprint("run/party-", victim)))
					}
				}
				// The Abort stands in for the broken connection.
				_, abort := m.(*messages.Abort)
				return left > 0 || abort || from != victim && to != victim
			}).then(network.hooks())))
			network.close()
			if err == nil || left > 0 {
				wantOptimum(t, p, result, err)
				if result.Stats.ResumedRounds < rounds {
					t.Fatalf("seed %d: resumed after %d rounds, though all had saved %d", seed, result.Stats.ResumedRounds, rounds)
				}
				if result.Stats.ResumedRounds > 0 {
					resumed++
				}
				break
			}
			kills++
			holders := map[string]int{}
			for i := range parties {
				for _, file := range checkpointsIn(options.StateDir, i) {
					holders[filepath.Base(file)]++
				}
			}
			var common, newest int64
			for name, count := range holders {
				var round int64
				_, _ = fmt.Sscanf(name, "%d-", &round)
				if newest = max(newest, round); count == parties {
					common = max(common, round)
				} else {
					// As if the victim had died while it wrote this one.
					writeFile(t, filepath.Join(options.StateDir, fmt.Sprint("party-", victim), "."+name+".123"), "pcsyncbb checkpoint 1\nab")
				}
			}
			if common < rounds || common < newest-1 {
				t.Fatalf("seed %d: all have round %d, after %d; the newest is %d", seed, common, rounds, newest)
			}
			if rounds = common; newest > common {
				uneven++
			}
		}
		if leftover, _ := filepath.Glob(filepath.Join(options.StateDir, "*", ".*")); len(leftover) > 0 {
			t.Errorf("seed %d left %q", seed, leftover)
		}
	}
	t.Logf("%d kills, %d of them between two parties' saves; %d runs ended from a checkpoint", kills, uneven, resumed)
	if resumed == 0 || uneven == 0 {
		t.Error("the runs did not test that")
	}
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// stopAfter leaves a search in dir that was stopped after about that many rounds.
func stopAfter(t *testing.T, p *dcop.Problem, dir string, rounds int) *Result {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	left := rounds * (len(p.Agents) - 1)
	result, err := solve(ctx, p, Options{StateDir: dir}, tap(func(system *actor.ActorSystem, _, to int, m messages.Message) bool {
		if isVerdict(m) {
			if left--; left == 0 {
				system.Root.Send(system.NewLocalPID(fmt.Sprint("run/party-", to)), &Stop{})
			}
		}
		return true
	}))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// wantResume checks that the search in dir goes on from those rounds to the optimum.
func wantResume(t *testing.T, p *dcop.Problem, dir string, rounds int64) {
	t.Helper()
	result, err := Solve(t.Context(), p, Options{StateDir: dir})
	if wantOptimum(t, p, result, err); result.Stats.ResumedRounds != rounds || rounds == 0 {
		t.Errorf("resumed after %d rounds, want %d", result.Stats.ResumedRounds, rounds)
	}
}

func TestStopsLoseNoRound(t *testing.T) {
	p, dir := denseProblem(5, 4), t.TempDir()
	var rounds int64
	for range 6 {
		stats := stopAfter(t, p, dir, 5).Stats
		if stats.ResumedRounds != rounds || stats.Rounds <= rounds || len(checkpointsIn(dir, 0)) > 2 {
			t.Fatalf("after %d rounds: got %+v and %q", rounds, stats, checkpointsIn(dir, 0))
		}
		rounds = stats.Rounds
	}
	wantResume(t, p, dir, rounds)
}

func TestUnusableStateIsRefusedAndKept(t *testing.T) {
	p, dir := denseProblem(4, 4), filepath.Join(t.TempDir(), "state")
	rounds := stopAfter(t, p, dir, 10).Stats.Rounds
	refused := func(p *dcop.Problem, options Options, want string) {
		t.Helper()
		options.StateDir = dir
		if _, err := Solve(t.Context(), p, options); !errors.As(err, new(*OptionError)) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_ = filepath.Walk(dir, func(path string, info os.FileInfo, _ error) error {
		if runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has the mode %s", path, info.Mode())
		}
		return nil
	})

	file := checkpointsIn(dir, 2)[0]
	data, _ := os.ReadFile(file)
	good := string(data)
	for text, want := range map[string]string{
		"":                 "damaged (its heading is wrong)",
		good[:len(good)-9]: "damaged (its checksum is wrong)",
		strings.Replace(good, `"bound":`, `"bound":1`, 1):         "damaged (its checksum is wrong)",
		strings.Replace(good, "checkpoint 1", "checkpoint 99", 1): "a later release",
	} {
		writeFile(t, file, text)
		refused(p, Options{}, want)
	}
	writeFile(t, file, good)

	other := denseProblem(4, 4)
	costs := other.Constraints[len(other.Constraints)-1].Costs
	costs[0], costs[1] = costs[1], costs[0] // no public value changes
	refused(other, Options{}, "another problem")
	refused(p, Options{Protocol: Protocol{Bounds: NoBounds}}, "another problem, party or settings")

	h := newHost()
	parties, _ := mustSplit(t, p, Options{StateDir: dir})
	pid, err := parties[3].Spawn(h.Root, "")
	if err != nil {
		t.Fatal(err)
	}
	refused(p, Options{}, "another run is using")
	_ = h.Root.StopFuture(pid).Wait()

	wantResume(t, p, dir, rounds)
}

// The directory goes away in mid-search, which stops a write even by the superuser.
func TestFailedSaveKeepsTheGoodState(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a directory with a locked file cannot be moved")
	}
	p, dir := denseProblem(4, 4), t.TempDir()
	rounds := stopAfter(t, p, dir, 10).Stats.Rounds
	own, away := filepath.Join(dir, "party-1"), filepath.Join(dir, "away")
	_, err := solve(t.Context(), p, Options{StateDir: dir}, savingEveryRound(tap(func(_ *actor.ActorSystem, from, _ int, m messages.Message) bool {
		if _, ok := m.(*messages.CompareStep); ok && from == 1 {
			_ = os.Rename(own, away) // works once
		}
		return true
	})))
	if err == nil || !strings.Contains(err.Error(), `party "a1": cannot save a checkpoint`) || !strings.Contains(err.Error(), own) {
		t.Errorf("got %v", err)
	}
	if err := os.Rename(away, own); err != nil {
		t.Fatal(err)
	}
	wantResume(t, p, dir, rounds)
}

func TestLostDirectoryStartsAfresh(t *testing.T) {
	p, dir := denseProblem(4, 4), t.TempDir()
	stopAfter(t, p, dir, 10)
	own, away := filepath.Join(dir, "party-2"), filepath.Join(dir, "away")
	if err := os.Rename(own, away); err != nil {
		t.Fatal(err)
	}
	h := newHost()
	parties, order := mustSplit(t, p, Options{StateDir: dir})
	result, err := Merge(h.run(t, parties), order)
	if wantOptimum(t, p, result, err); result.Stats.ResumedRounds != 0 || !strings.Contains(h.logged(), "starts afresh") {
		t.Errorf("got %+v and the log %q", result.Stats, h.logged())
	}
	// The others have kept what goes with the directory that was lost.
	if err := errors.Join(os.RemoveAll(own), os.Rename(away, own)); err != nil {
		t.Fatal(err)
	}
	result, err = Solve(t.Context(), p, Options{StateDir: dir})
	if wantOptimum(t, p, result, err); result.Stats.ResumedRounds == 0 {
		t.Error("the search did not resume once the directory was back")
	}
}

// Every later release must resume these files.
func TestVersion1Resumes(t *testing.T) {
	p, dir := withAgents(3), t.TempDir()
	n := 0
	for v := range 4 {
		addVariable(p, v%3, 4)
		for u := range v {
			addConstraint(p, []int{u, v}, func() dcop.Cost { n++; return dcop.Cost(n * n % 23) })
		}
	}
	if err := os.CopyFS(dir, os.DirFS("testdata/checkpoint-v1")); err != nil {
		t.Fatal(err)
	}
	wantResume(t, p, dir, 14)
}

// replaceDir puts a copy of one directory in the place of another.
func replaceDir(t *testing.T, dir, with string) {
	t.Helper()
	if err := errors.Join(os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(with))); err != nil {
		t.Fatal(err)
	}
}

func TestOlderCopyCostsNoFinishedAnswer(t *testing.T) {
	p, dir, older, right := denseProblem(4, 4), t.TempDir(), t.TempDir(), t.TempDir()
	own := filepath.Join(dir, "party-2")
	rounds := stopAfter(t, p, dir, 10).Stats.Rounds
	replaceDir(t, older, own)
	first, err := Solve(t.Context(), p, Options{StateDir: dir})
	wantOptimum(t, p, first, err)
	replaceDir(t, right, own)
	replaceDir(t, own, older)

	h := newHost()
	parties, order := mustSplit(t, p, Options{StateDir: dir})
	result, err := Merge(h.run(t, parties), order)
	wantOptimum(t, p, result, err)
	want := fmt.Sprintf(`goes back to round %d, since the finished answer of round %d is missing at \"a2\" (whose newest is of round %[1]d).`, rounds, first.Stats.Rounds)
	if strings.Count(h.logged(), want) != len(parties) {
		t.Errorf("not all parties said %s:\n%s", want, h.logged())
	}

	replaceDir(t, own, right)
	again, err := Solve(t.Context(), p, Options{StateDir: dir, Progress: func(p Progress) {
		if p.Notice != "" {
			t.Errorf("all have the answer, and yet: %s", p.Notice)
		}
	}})
	if wantOptimum(t, p, again, err); again.Stats.ResumedRounds != first.Stats.Rounds || !slices.Equal(again.Assignment, first.Assignment) {
		t.Errorf("got %+v, want %+v again", again, first)
	}
}

func TestReadCheckpointGivesTheResultOfAStop(t *testing.T) {
	p, dir := denseProblem(4, 4), t.TempDir()
	parties, order := mustSplit(t, p, Options{})
	for _, rounds := range []int{10, 1 << 20} {
		want := stopAfter(t, p, dir, rounds)
		var results []*PartyResult
		for i, party := range parties {
			data, _ := os.ReadFile(slices.Max(checkpointsIn(dir, i)))
			result, err := party.ReadCheckpoint(data)
			if _, foreign := parties[(i+1)%len(parties)].ReadCheckpoint(data); err != nil || foreign == nil {
				t.Fatalf("its owner got %v, and another party %v", err, foreign)
			}
			results = append(results, result)
		}
		got, err := Merge(results, order)
		if err != nil || got.Status != want.Status || got.Assignment == nil || !slices.Equal(got.Assignment, want.Assignment) ||
			got.Stats.Comparisons != want.Stats.Comparisons || got.Stats.Threshold != want.Stats.Threshold {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
}

// A directory with a file in it takes a checkpoint's place, so that not even the superuser can remove it.
func TestUnremovableCheckpointDoesNotEndTheRun(t *testing.T) {
	p, dir, stuck := denseProblem(4, 4), t.TempDir(), ""
	result, err := solve(t.Context(), p, Options{StateDir: dir}, savingEveryRound(tap(func(_ *actor.ActorSystem, from, _ int, m messages.Message) bool {
		if files := checkpointsIn(dir, 1); stuck == "" && from == 1 && isVerdict(m) && len(files) > 0 {
			stuck = slices.Max(files)
			if err := errors.Join(os.Remove(stuck), os.MkdirAll(filepath.Join(stuck, "full"), 0o700)); err != nil {
				t.Error(err)
			}
		}
		return true
	})))
	if wantOptimum(t, p, result, err); stuck == "" {
		t.Error("the run did not test that")
	}
}

// Party 0 loses party 1, whose only news of that comes through the others.
func TestBrokenLinkIsBlamedOnItsEnds(t *testing.T) {
	parties, _ := mustSplit(t, denseProblem(4, 4), Options{})
	var configs []party.Config
	for _, p := range parties {
		c, err := p.configure()
		if err != nil {
			t.Fatal(err)
		}
		configs = append(configs, c)
	}
	cut := map[int]bool{}
	results, err := runLocal(t.Context(), configs, Options{}, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
		// What party 0's children send after its Abort would show a gap of its own.
		if _, ok := m.(*messages.Abort); from == 0 && to != 2 && (ok || cut[to]) {
			cut[to] = true
			return false
		}
		// A gap in the steps is how a party finds a link broken.
		_, abort := m.(*messages.Abort)
		return abort || from != 1 || to != 0 || m.GetHeader().GetStep() != 6
	}))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		got, ok := errors.AsType[*PeerError](r.Err)
		if want := map[int]string{0: "a1 ", 1: "a0 "}[r.Party]; !ok || want != "" && got.Name+" "+got.Witness != want ||
			want == "" && !slices.Contains([]string{"a1 a0", "a0 a1"}, got.Name+" "+got.Witness) {
			t.Errorf("party %d: %v", r.Party, r.Err)
		}
	}
}
