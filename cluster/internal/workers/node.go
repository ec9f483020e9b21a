package workers

import (
	"context"
	"crypto/ed25519"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/internal/forget"
	"github.com/pcsyncbb/pcsyncbb/internal/usage"
)

// handOver is how long a node that leaves waits for the submitters to take its agents.
const handOver = 20 * time.Second

// RunNode runs the node whose settings are at path. When ctx ends, or the operator dismisses it,
// it hands its agents over and returns.
func RunNode(ctx context.Context, path string, log zerolog.Logger) error {
	c, err := readNode(path)
	if err != nil {
		return refuse(err)
	}
	if c.CPUs > 0 && int(c.CPUs) != runtime.GOMAXPROCS(0) {
		log.Warn().Str("node", c.Name).Msg("cpus has no effect on a node inside another program; set that program's GOMAXPROCS")
	}
	return runNode(ctx, c, log)
}

// RunNodeProcess is RunNode for a process that does nothing else, which it holds to the node's cpus.
func RunNodeProcess(ctx context.Context, path string, log zerolog.Logger) error {
	c, err := readNode(path)
	if err != nil {
		return refuse(err)
	}
	runtime.GOMAXPROCS(int(c.CPUs)) // zero changes nothing
	return runNode(ctx, c, log)
}

func runNode(ctx context.Context, c *nodeConfig, log zerolog.Logger) error {
	release, err := claimState(string(c.StateDir))
	if err != nil {
		return refuse(err)
	}
	defer release()
	log = log.With().Str("node", c.Name).Logger()
	n := &node{
		config: c, log: log, inbox: inbox{}, metrics: newMetrics(), stopped: make(chan struct{}),
		peers: map[string]bool{}, submitters: map[string]*Poll{}, attempts: map[uint64]*lodger{},
	}
	if c.Metrics != "" {
		stop, err := n.metrics.serve(c.Metrics)
		if err != nil {
			return err
		}
		defer stop()
	}
	network := c.mesh(&log)
	network.Trusts = func(key ed25519.PublicKey) bool { return c.Operator.Equal(key) || c.isNode(key) }
	network.Admits = c.admits
	m, err := mesh.Listen(network)
	if err != nil {
		return err
	}
	defer m.Close()
	n.gossip = m.GossipAddress()
	props := actor.PropsFromFunc(n.receive, actor.WithSupervisor(stopOnFailure), actor.WithGuardian(stopOnFailure))
	pid, err := m.System.Root.SpawnNamed(props, nodeName)
	if err != nil {
		return err
	}
	m.Join(pid)
	if err = announce(string(c.StateDir), c.Name, n.gossip); err != nil {
		m.System.Root.Stop(pid)
	} else {
		log.Info().Str("gossip", n.gossip).Str("metrics", n.metrics.address).Msg("listening")
	}
	defer context.AfterFunc(ctx, func() { m.System.Root.Send(pid, &leave{}) })()
	<-n.stopped
	return err
}

func (c *nodeConfig) admits(d guard.Delivery) bool {
	if c.Operator.Equal(d.Key) {
		return d.Target == nodeName && d.Type == chunkType
	}
	return strings.HasPrefix(d.Target, nodeName+"/") && d.BetweenParties()
}

type leave struct{}

// node is the actor that takes the operator's orders. Each attempt has a host below it.
type node struct {
	config  *nodeConfig
	log     zerolog.Logger
	gossip  string
	metrics *metrics
	stopped chan struct{}

	inbox      inbox
	peers      map[string]bool  // other nodes, by address
	submitters map[string]*Poll // the last one from each address
	attempts   map[uint64]*lodger
	leaving    bool
	// fault says why the node cannot write, for as long as it cannot.
	fault string
}

// lodger is an attempt that has agents here.
type lodger struct {
	*Hosted
	host *actor.PID
}

func (n *node) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Chunk:
		if order := new(Order); n.inbox.take(ctx.Sender(), m, order) {
			n.obey(ctx, ctx.Sender().GetAddress(), order)
		}
	case *mesh.Up:
		if n.config.isNode(mesh.KeyOf(m.Address)) {
			n.peers[m.Address] = true
			n.log.Info().Str("address", mesh.Endpoint(m.Address)).Msg("another node is up")
		}
	case *mesh.Down:
		n.inbox.forget(m.Address)
		delete(n.peers, m.Address)
		delete(n.submitters, m.Address)
		n.keep(ctx, m.Address, nil)
	case *actor.Terminated:
		maps.DeleteFunc(n.attempts, func(_ uint64, l *lodger) bool { return l.host.Equal(m.GetWho()) })
	case *fault:
		n.fail(ctx, m)
	case *probe:
		n.probe(ctx)
	case *leave:
		n.leave(ctx)
	case *actor.Stopped:
		close(n.stopped)
		return
	}
	n.metrics.set(n)
	if n.leaving && len(n.attempts) == 0 {
		ctx.Stop(ctx.Self())
	}
}

func (n *node) obey(ctx actor.Context, submitter string, order *Order) {
	switch kind := order.GetKind().(type) {
	case *Order_Poll:
		n.submitters[submitter] = kind.Poll
		n.keep(ctx, submitter, kind.Poll.GetAttempts())
		n.describe(ctx, submitter)
	case *Order_Place:
		n.place(ctx, submitter, order)
	case *Order_Dismiss:
		n.leave(ctx)
	default:
		if l := n.attempts[order.GetAttempt()]; l != nil && l.GetSubmitter() == submitter {
			ctx.Send(l.host, order)
		}
	}
}

// keep drops a submitter's attempts, but for those listed.
func (n *node) keep(ctx actor.Context, submitter string, listed []uint64) {
	before := len(n.attempts)
	for id, l := range n.attempts {
		if l.GetSubmitter() == submitter && !slices.Contains(listed, id) {
			ctx.Stop(l.host)
			delete(n.attempts, id)
			n.log.Info().Str("job", l.GetJob().GetId()).Msg("released a job's agents")
		}
	}
	for other, poll := range n.submitters {
		if len(n.attempts) < before && other != submitter && len(poll.GetQueued()) > 0 {
			n.describe(ctx, other)
		}
	}
}

func (n *node) agents() (count int) {
	for _, l := range n.attempts {
		count += len(l.GetAgents())
	}
	return count
}

func (n *node) place(ctx actor.Context, submitter string, order *Order) {
	id := order.GetAttempt()
	h := &host{attempt: id, driver: actor.NewPID(submitter, driverName), metrics: n.metrics,
		dir: filepath.Join(string(n.config.StateDir), attemptsDir, attemptName(id))}
	if !n.leaving && n.fault == "" && n.agents() <= int(order.GetPlace().GetBeside()) {
		if pid, err := ctx.SpawnNamed(forget.Props(h.receive, actor.WithSupervisor(stopOnFailure)), attemptName(id)); err == nil {
			hosted := &Hosted{Attempt: id, Submitter: submitter, Job: order.GetPlace().GetJob()}
			for _, part := range order.GetPlace().GetParts() {
				hosted.Agents = append(hosted.Agents, part.GetName())
			}
			n.attempts[id] = &lodger{hosted, pid}
			n.metrics.attempts.Inc()
			n.log.Info().Str("job", hosted.GetJob().GetId()).Int("agents", len(hosted.GetAgents())).Msg("took a job's agents")
			ctx.Send(pid, order)
			return
		}
	}
	n.describe(ctx, submitter)
	send(ctx, h.driver, &Report{Attempt: id, Kind: &Report_Busy{}})
}

func (n *node) leave(ctx actor.Context) {
	if n.leaving {
		return
	}
	n.leaving = true
	n.log.Info().Int("agents", n.agents()).Msg("leaving")
	n.describeToAll(ctx)
	root, self := ctx.ActorSystem().Root, ctx.Self()
	time.AfterFunc(handOver, func() { root.Stop(self) })
}

func (n *node) describeToAll(ctx actor.Context) {
	for submitter := range n.submitters {
		n.describe(ctx, submitter)
	}
}

func (n *node) describe(ctx actor.Context, submitter string) {
	cpu, _ := usage.CPU() // it fails on no system that Go supports
	state := &NodeState{
		Poll: n.submitters[submitter].GetNumber(), Name: n.config.Name, Pid: int64(os.Getpid()),
		Gossip: n.gossip, Metrics: n.metrics.address, Capacity: uint32(n.config.Capacity), Leaving: n.leaving,
		Cpus: uint32(runtime.GOMAXPROCS(0)), Fault: n.fault,
		CpuNanoseconds: int64(cpu), PeakBytes: usage.PeakMemory(), Peers: slices.Collect(maps.Keys(n.peers)),
	}
	for _, l := range n.attempts {
		state.Hosted = append(state.Hosted, l.Hosted)
	}
	for address, poll := range n.submitters {
		if address != submitter {
			state.Queued = append(state.Queued, poll.GetQueued()...)
		}
	}
	send(ctx, actor.NewPID(submitter, driverName), &Report{Kind: &Report_State{state}})
}
