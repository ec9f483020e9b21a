//go:build !race

package nodes_test

import (
	"io"
	"net/http"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// BenchmarkNodeGrowth fails if a node has a tenth more goroutines or resident memory after 1,000 jobs than after 50.
func BenchmarkNodeGrowth(b *testing.B) {
	b.Run("one submitter", func(b *testing.B) { growth(b, false) })
	b.Run("a submitter for each job", func(b *testing.B) { growth(b, true) })
}

func growth(b *testing.B, visitors bool) {
	for range b.N {
		c, err := nodes.Temporary(nil)
		must(b, err)
		b.Cleanup(c.Close)
		c.NodeOptions = cluster.NodeOptions{Capacity: 5, CPUs: 1, Metrics: true}
		grow(b, c, 1)
		stream(b, c, 50, visitors)
		before := atRest(b, c)
		stream(b, c, 950, visitors)
		for name, after := range atRest(b, c) {
			if b.Logf("%s: %.0f after 50 jobs, %.0f after 1,000", name, before[name], after); after > 1.1*before[name] {
				b.Errorf("%s grew by more than a tenth", name)
			}
		}
		c.Close()
	}
}

// stream solves so many problems of 5 agents, 12 at a time. With visitors, each has a connection of its own.
func stream(b *testing.B, c *nodes.Cluster, jobs int64, visitors bool) {
	var next atomic.Int64
	var lanes sync.WaitGroup
	for range 12 {
		lanes.Go(func() {
			for job := next.Add(1); job <= jobs && !b.Failed(); job = next.Add(1) {
				problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Seed: uint64(job), Agents: 5, Values: 3})
				o := c.Operator
				if err == nil && visitors {
					o, err = cluster.Connect(b.Context(), c.Dir, nil)
				}
				if err != nil {
					b.Error(err)
					return
				}
				if solveRight(b, o, problem, actors.Options{}); visitors {
					o.Close()
				}
			}
		})
	}
	lanes.Wait()
}

var watched = regexp.MustCompile(`(?m)^(go_goroutines|process_resident_memory_bytes) (.+)$`)

// atRest reads the metrics of a cluster's one node, once its last try to reach a submitter that has gone is over.
func atRest(b *testing.B, c *nodes.Cluster) map[string]float64 {
	time.Sleep(5 * time.Second)
	status, err := c.Status()
	must(b, err)
	request, err := http.NewRequestWithContext(b.Context(), http.MethodGet, "http://"+status.Nodes[0].Metrics+"/metrics", nil)
	must(b, err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	must(b, err)
	defer func() { _ = response.Body.Close() }()
	page, err := io.ReadAll(response.Body)
	must(b, err)
	values := map[string]float64{}
	for _, match := range watched.FindAllStringSubmatch(string(page), -1) {
		values[match[1]], err = strconv.ParseFloat(match[2], 64)
		must(b, err)
	}
	if len(values) != 2 {
		b.Fatalf("the node reports only %v", values)
	}
	return values
}
