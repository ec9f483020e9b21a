package workers

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newLocal(t *testing.T) Local {
	t.Helper()
	l := Local(t.TempDir())
	must(t, l.Init())
	return l
}

// copyInto puts a file beside a cluster's keys, with pairs of old and new text replaced.
func copyInto(t *testing.T, l Local, from string, edits ...string) string {
	t.Helper()
	data, err := os.ReadFile(from)
	must(t, err)
	path := l.path(filepath.Base(from))
	must(t, os.WriteFile(path, []byte(strings.NewReplacer(edits...).Replace(string(data))), 0o600))
	return path
}

func TestVersionOneFilesAreRead(t *testing.T) {
	l := newLocal(t)
	node, err := readNode(copyInto(t, l, "testdata/v1/node.yaml"))
	must(t, err)
	if node.Name != "worker-1" || node.Capacity != 4 || node.Metrics != "127.0.0.1:9464" || node.ActorPort != 7948 ||
		string(node.StateDir) != l.path("state") || len(node.NodeKeys) != 2 {
		t.Errorf("node %s was misread", node.Name)
	}
	copyInto(t, l, "testdata/v1/cluster.yaml")
	operator, err := readOperator(string(l))
	if must(t, err); !slices.Equal(operator.Seeds, []string{"127.0.0.1:7946"}) {
		t.Errorf("seeds %v", operator.Seeds)
	}
	running, err := readRunning("testdata/v1/running.yaml")
	if must(t, err); running != (LocalNode{"node1", 4242, "127.0.0.1:7946"}) {
		t.Errorf("got %+v", running)
	}
	_, err = readNode(copyInto(t, l, "../../../configs/node.yaml"))
	must(t, err)
}

func TestBadSettingsGiveTheirLine(t *testing.T) {
	l := newLocal(t)
	own, err := keys.ReadPrivate(l.path("node.key"))
	must(t, err)
	for want, edit := range map[string][]string{
		":2: a node's name":      {"worker-1", "../up"},
		":5: the operator's key": {"ed25519:" + strings.Repeat("1", 64), keys.PublicOf(own).String()},
		":7: a seed":             {"127.0.0.1:7946", "127.0.0.1"},
		":8: bind must be":       {"bind: 127.0.0.1", "bind: 127.0.0.1:7946"},
		":13: the capacity":      {"capacity: 4", "capacity: 0"},
		":14: cpus is":           {"capacity: 4", "capacity: 4\ncpus: -1"},
		":14: metrics takes":     {"9464", "70000"},
	} {
		if _, err := readNode(copyInto(t, l, "testdata/v1/node.yaml", edit...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEachKeyMaySendOnlyItsOwnKind(t *testing.T) {
	operator, node := bytes.Repeat([]byte{1}, 32), bytes.Repeat([]byte{2}, 32)
	c := &nodeConfig{Operator: operator}
	const party, hello = "node/01/party-0", "pcsyncbb.Hello"
	for _, key := range [][]byte{operator, node} {
		for _, target := range []string{nodeName, party, "activator"} {
			for _, kind := range []string{chunkType, hello, "pcsyncbb.workers.Order", "actor.PoisonPill"} {
				want := key[0] == 1 && target == nodeName && kind == chunkType || key[0] == 2 && target == party && kind == hello
				if got := c.admits(guard.Delivery{Key: key, Target: target, Type: kind}); got != want {
					t.Errorf("key %d sends %s to %s: admitted is %t", key[0], kind, target, got)
				}
			}
		}
	}
}

func TestLargeMessageArrivesWholeOrNotAtAll(t *testing.T) {
	want := &Report{Kind: &Report_Saved{&Checkpoint{Data: bytes.Repeat([]byte("abcdefg"), chunkSize/2)}}}
	chunks := cut(want)
	in, from := inbox{}, actor.NewPID("there", "host")
	for lost := range len(chunks) + 1 {
		got, arrived := new(Report), false
		for i, c := range chunks {
			if proto.Size(c) > guard.MaxMessage {
				t.Fatal("a chunk is over the guard's limit")
			}
			arrived = i != lost && in.take(from, c, got) || arrived
		}
		if whole := lost == len(chunks); arrived != whole || whole && !proto.Equal(got, want) {
			t.Errorf("chunk %d of %d is lost: arrived is %t", lost, len(chunks), arrived)
		}
	}
}

func TestCheckpointIsKeptUntilAllHaveANewerOne(t *testing.T) {
	parties := []actors.Party{{StateDir: t.TempDir()}, {StateDir: t.TempDir()}}
	c, err := openCopies(parties)
	must(t, err)
	defer c.close()
	if _, err := openCopies(parties); err == nil {
		t.Error("the directory was opened twice")
	}
	const first, second = "01-b.checkpoint", "02-a.checkpoint"
	for _, step := range []struct {
		party int
		name  string
		want  []string // at party 0
	}{{0, first, []string{first}}, {0, second, []string{first, second}}, {1, first, []string{first, second}}, {1, second, []string{second}}} {
		_, err := c.add(step.party, &Checkpoint{Name: step.name, Data: []byte{1}})
		must(t, err)
		onDisk, _ := listCheckpoints(parties[0].StateDir)
		if !slices.Equal(onDisk, step.want) || !slices.Equal(slices.Sorted(maps.Keys(c[0].files)), step.want) {
			t.Errorf("after %+v the files are %v", step, onDisk)
		}
	}
	if _, err := c.add(0, &Checkpoint{Name: "../" + first}); err == nil {
		t.Error("a name that leaves the directory was taken")
	}
}

func TestFinishedAnswerOutlastsNewerCheckpoints(t *testing.T) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	must(t, err)
	options := actors.Options{StateDir: t.TempDir()}
	_, err = actors.Solve(t.Context(), problem, options)
	must(t, err)
	parties, _, err := actors.Split(problem, options)
	must(t, err)
	before, _ := listCheckpoints(parties[0].StateDir)
	c, err := openCopies(parties)
	must(t, err)
	defer c.close()
	for party := range parties {
		_, err := c.add(party, &Checkpoint{Name: "9-a.checkpoint", Data: []byte{1}})
		must(t, err)
	}
	if after, _ := listCheckpoints(parties[0].StateDir); !slices.Equal(after, []string{slices.Max(before), "9-a.checkpoint"}) {
		t.Errorf("the files were %q, and are %q", before, after)
	}
}

func TestSpreadFillsTheEmptiestNodes(t *testing.T) {
	for want, loads := range map[string][]load{
		"aabbc": {{"a", 0, 4}, {"b", 0, 4}, {"c", 0, 4}},
		"abbbb": {{"a", 3, 4}, {"b", 0, 4}},
		"bbbbb": {{"a", 1, 1}, {"b", 3, 4}},
		"":      {{"a", 4, 4}},
	} {
		if got := strings.Join(spread(loads, 5), ""); got != want {
			t.Errorf("%v: got %q, want %q", loads, got, want)
		}
	}
}

func TestAnAnswerInSharesIsNeverRemoved(t *testing.T) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	must(t, err)
	options := actors.Options{Protocol: actors.Protocol{Algorithm: actors.Elimination}, StateDir: t.TempDir()}
	_, err = actors.Solve(t.Context(), problem, options)
	must(t, err)
	parties, _, err := actors.Split(problem, options)
	must(t, err)
	c, err := openCopies(parties)
	must(t, err)
	defer c.close()
	for party := range parties {
		_, err := c.add(party, &Checkpoint{Name: "999999999999-a.checkpoint", Data: []byte{1}})
		must(t, err)
	}
	if onDisk, _ := listCheckpoints(parties[0].StateDir); len(onDisk) != 2 {
		t.Errorf("the directory holds %v", onDisk)
	}
}

func TestFailedSaveSpeaksOfEarlierCheckpointsOnlyIfThereAreAny(t *testing.T) {
	dir := t.TempDir()
	c, err := openCopies([]actors.Party{{StateDir: dir}})
	must(t, err)
	defer c.close()
	must(t, os.Mkdir(filepath.Join(dir, "2.checkpoint"), 0o700))
	for _, want := range []string{"there is no earlier one", "the earlier ones are intact"} {
		if _, err := c.add(0, &Checkpoint{Name: "2.checkpoint", Data: []byte{1}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		_, err := c.add(0, &Checkpoint{Name: "1.checkpoint", Data: []byte{1}})
		must(t, err)
	}
}
