//go:build !race

package workers

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/slowlink"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// BenchmarkSlowLink starts a problem of 12 MB on two nodes. All that goes to either of them shares
// 5 Mbit/s. The search must begin on the first attempt. It takes about a minute.
func BenchmarkSlowLink(b *testing.B) {
	check := func(err error) {
		if b.Helper(); err != nil {
			b.Fatal(err)
		}
	}
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Agents: 4, Values: 830, Density: 1})
	check(err)
	text, err := json.Marshal(problem)
	check(err)

	l, link := Local(b.TempDir()), &slowlink.Link{BytesPerSecond: 5_000_000 / 8}
	check(l.Init())
	var nodes sync.WaitGroup
	b.Cleanup(nodes.Wait)
	for count := range 2 {
		_, path, err := l.Add(NodeOptions{})
		check(err)
		config, err := os.ReadFile(path)
		check(err)
		check(os.WriteFile(path, fmt.Appendf(config, "advertise: %s\nactor_port: %d\ngossip_port: %d\n", slowlink.Advertise, link.Port(b), link.Port(b)), 0o600))
		nodes.Go(func() {
			if err := RunNode(b.Context(), path, zerolog.Nop()); err != nil {
				b.Error(err)
			}
		})
		for running := []LocalNode(nil); len(running) <= count && !b.Failed(); time.Sleep(5 * time.Millisecond) {
			running, err = l.Running()
			check(err)
		}
	}
	var failures atomic.Int64
	log := zerolog.New(zerolog.NewTestWriter(b)).Level(zerolog.WarnLevel).
		Hook(zerolog.HookFunc(func(*zerolog.Event, zerolog.Level, string) { failures.Add(1) }))
	o, err := Connect(b.Context(), string(l), log)
	check(err)
	defer o.Close()
	for status := (Status{}); len(status.Nodes) < 2; time.Sleep(5 * time.Millisecond) {
		status, err = o.Status()
		check(err)
	}

	for b.Loop() {
		ctx, cancel := context.WithTimeout(b.Context(), 150*time.Second)
		result, _, err := o.Run(ctx, problem, actors.Options{Progress: func(p actors.Progress) {
			if p.Comparisons >= 10 {
				cancel()
			}
		}}, JobOptions{Spread: true})
		cancel()
		if check(err); result.Stats.Comparisons < 10 || failures.Load() > 0 {
			b.Fatalf("%d comparisons, and %d attempts failed", result.Stats.Comparisons, failures.Load())
		}
		b.ReportMetric(float64(result.Stats.Comparisons), "comparisons")
	}
	b.ReportMetric(float64(len(text))/1e6, "problem-MB")
}
