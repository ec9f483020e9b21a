package workers

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// metrics are a node's totals. They have no labels, so they name no job or agent.
type metrics struct {
	registry        *prometheus.Registry
	address         string
	leaving, faulty atomic.Bool

	nodes, jobs, agents, capacity prometheus.Gauge
	attempts, messages, bytes     prometheus.Counter
}

func newMetrics() *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	gauge := func(name, help string) prometheus.Gauge {
		return promauto.With(registry).NewGauge(prometheus.GaugeOpts{Namespace: "pcsyncbb", Name: name, Help: help})
	}
	counter := func(name, help string) prometheus.Counter {
		return promauto.With(registry).NewCounter(prometheus.CounterOpts{Namespace: "pcsyncbb", Name: name, Help: help})
	}
	return &metrics{
		registry: registry,
		nodes:    gauge("nodes", "Nodes that are up, this one included."),
		jobs:     gauge("jobs", "Jobs with agents on this node."),
		agents:   gauge("agents", "Agents on this node."),
		capacity: gauge("capacity", "Agents that this node holds."),
		attempts: counter("attempts_total", "Attempts at jobs that this node has taken part in."),
		messages: counter("sent_messages_total", "Messages that agents sent, counted when they end."),
		bytes:    counter("sent_bytes_total", "Bytes that agents sent, counted when they end."),
	}
}

func (m *metrics) set(n *node) {
	m.nodes.Set(float64(len(n.peers) + 1))
	m.jobs.Set(float64(len(n.attempts)))
	m.agents.Set(float64(n.agents()))
	m.capacity.Set(float64(n.config.Capacity))
	m.leaving.Store(n.leaving)
	m.faulty.Store(n.fault != "")
}

func (m *metrics) count(stats actors.Stats) {
	m.messages.Add(float64(stats.Messages))
	m.bytes.Add(float64(stats.Bytes))
}

func (m *metrics) serve(address string) (stop func(), err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics: %w; stop what uses that port, or choose another port or host", err)
	}
	m.address = listener.Addr().String()
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		switch {
		case m.leaving.Load():
			http.Error(w, "leaving", http.StatusServiceUnavailable)
		case m.faulty.Load():
			http.Error(w, "cannot write", http.StatusServiceUnavailable)
		default:
			_, _ = io.WriteString(w, "ok\n")
		}
	})
	server := &http.Server{Handler: mux, ReadTimeout: 5 * time.Second, WriteTimeout: 10 * time.Second, IdleTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }()
	return func() { _ = server.Close() }, nil
}
