//go:build !race

package workers

import (
	"context"
	"crypto/ed25519"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// startNode runs a node in this process, and connects to it as the operator.
func startNode(t *testing.T) (Local, *Operator, <-chan struct{}) {
	t.Helper()
	l := newLocal(t)
	exited := addNode(t, l, NodeOptions{Metrics: true})
	return l, connect(t, l), exited
}

func addNode(t *testing.T, l Local, options NodeOptions) <-chan struct{} {
	t.Helper()
	exited := make(chan struct{})
	name, path, err := l.Add(options)
	must(t, err)
	go func() {
		defer close(exited)
		if err := RunNode(t.Context(), path, zerolog.Nop()); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { <-exited })
	eventually(t, "the node listens", func() bool {
		_, err := os.Stat(l.path("nodes", name, runningFile))
		return err == nil
	})
	return exited
}

// connect waits for all the nodes that are running.
func connect(t *testing.T, l Local) *Operator {
	t.Helper()
	running, err := l.Running()
	must(t, err)
	o, err := Connect(t.Context(), string(l), zerolog.Nop())
	must(t, err)
	t.Cleanup(o.Close)
	awaitStatus(t, o, "all nodes answer", func(s Status) bool { return len(s.Nodes) == len(running) })
	return o
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if t.Failed() || time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func awaitStatus(t *testing.T, o *Operator, what string, holds func(Status) bool) {
	t.Helper()
	eventually(t, what, func() bool {
		status, err := o.Status()
		must(t, err)
		return holds(status)
	})
}

func get(t *testing.T, o *Operator, page string) string {
	t.Helper()
	status, err := o.Status()
	if must(t, err); len(status.Nodes) != 1 || status.Nodes[0].CPU <= 0 || status.Nodes[0].PeakMemory < 1<<20 {
		t.Fatalf("status %+v", status)
	}
	response, err := http.Get("http://" + status.Nodes[0].Metrics + page)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	return string(body)
}

func TestOnlyTheOperatorSubmitsOrManages(t *testing.T) {
	l, o, exited := startNode(t)
	address := make(chan string)
	o.do(func(d *driver) { address <- d.loads()[0].address })
	target := <-address
	nodeKey, err := keys.ReadPrivate(l.path("node.key"))
	must(t, err)
	_, stranger, _ := ed25519.GenerateKey(nil)
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	must(t, err)

	for name, key := range map[string]ed25519.PrivateKey{"a node": nodeKey, "a stranger": stranger} {
		c, err := readOperator(string(l))
		must(t, err)
		c.private = key
		other, err := join(c, zerolog.Nop())
		must(t, err)
		// The node never tells it of itself, so it gives its orders blind.
		other.do(func(d *driver) { send(d.ctx, actor.NewPID(target, nodeName), &Order{Kind: &Order_Dismiss{}}) })
		other.do(func(d *driver) {
			d.workers[target] = &worker{pid: actor.NewPID(target, nodeName), state: &NodeState{Capacity: 9}}
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		if result, err := other.Solve(ctx, problem, actors.Options{}); err == nil && result.Status != actors.TimedOut {
			t.Errorf("%s got %+v", name, result)
		}
		cancel()
		other.Close()
	}
	if page := get(t, o, "/metrics"); !strings.Contains(page, "pcsyncbb_attempts_total 0\n") || get(t, o, "/healthz") != "ok\n" {
		t.Fatalf("the node took an order:\n%s", page)
	}

	result, err := o.Solve(t.Context(), problem, actors.Options{})
	if must(t, err); result.Status != actors.Finished || !strings.Contains(get(t, o, "/metrics"), "pcsyncbb_attempts_total 1\n") {
		t.Errorf("the operator got %+v", result)
	}
	o.Dismiss("node1")
	<-exited
}

func TestBaselinesRunWithoutCheckpoints(t *testing.T) {
	_, o, _ := startNode(t)
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3})
	must(t, err)
	result, err := o.Solve(t.Context(), problem, actors.Options{Protocol: actors.Protocol{Algorithm: actors.SyncBB}})
	if must(t, err); result.Status != actors.Finished {
		t.Errorf("got %+v", result)
	}
}

func TestBusyPortIsNamed(t *testing.T) {
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = busy.Close() }()
	_, port, _ := net.SplitHostPort(busy.Addr().String())
	for _, setting := range []string{"7947", "7948", "9464"} {
		path := copyInto(t, newLocal(t), "testdata/v1/node.yaml", setting, port, `"127.0.0.1:7946"`, "", "7947", "0", "7948", "0", "9464", "0")
		err := RunNode(t.Context(), path, zerolog.Nop())
		if err == nil || !strings.Contains(err.Error(), busy.Addr().String()) || !strings.Contains(err.Error(), "choose another port") {
			t.Errorf("got %v", err)
		}
	}
}

func TestSearchWithoutItsNodesGivesTheNewestCheckpoint(t *testing.T) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 9, Values: 16, Density: 1})
	must(t, err)
	for name, end := range map[string]func(o *Operator, exited <-chan struct{}, cancel func()){
		"a node is lost just before a stop": func(o *Operator, _ <-chan struct{}, cancel func()) {
			for stored := make(chan bool); ; time.Sleep(20 * time.Millisecond) {
				o.do(func(d *driver) {
					j := d.jobs[0]
					r, _ := j.copies.newest(j.order)
					stored <- r != nil && r.Assignment != nil
				})
				if <-stored {
					break
				}
			}
			o.do(func(d *driver) { d.lose(d.jobs[0].attempt.nodes[0]) })
			cancel()
		},
		"the cluster is stopped": func(o *Operator, exited <-chan struct{}, _ func()) {
			o.Dismiss("node1")
			<-exited
			o.do(func(d *driver) { d.deserted, d.workers = desertedTicks, map[string]*worker{} })
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, o, exited := startNode(t)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var found sync.Once
			options := actors.Options{Protocol: actors.Protocol{Threshold: 1, Width: 8}, Progress: func(p actors.Progress) {
				if p.Improvements > 0 {
					found.Do(func() { go end(o, exited, cancel) })
				}
			}}
			result, err := o.Solve(ctx, problem, options)
			if must(t, err); result.Status != actors.Stopped || result.Assignment == nil || result.Stats.Comparisons == 0 {
				t.Errorf("got %+v", result)
			}
		})
	}
}
