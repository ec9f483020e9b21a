package mesh

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"log"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/rs/zerolog"
)

// farewell is how long a process that leaves waits for the members to hear of it.
const farewell = 500 * time.Millisecond

// gossip spreads addresses, and nothing else: a member's name is its address.
type gossip struct {
	list  *memberlist.Memberlist
	seeds []string
	ctx   context.Context
	stop  context.CancelFunc

	mu     sync.Mutex
	errors map[string]error // by seed
}

func startGossip(c Config, address string, hint func(address string, listed bool)) (*gossip, error) {
	bind, err := net.ResolveIPAddr("ip", c.Bind)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", c.Bind, err)
	}
	advertise, err := net.ResolveIPAddr("ip", c.Advertise)
	if err != nil {
		return nil, fmt.Errorf("cannot advertise %s: %w", c.Advertise, err)
	}
	config := lanConfig()
	config.Name, config.SecretKey = address, c.GossipKey
	config.BindAddr, config.BindPort = bind.IP.String(), c.GossipPort
	config.AdvertiseAddr, config.AdvertisePort = advertise.IP.String(), c.GossipPort
	config.TCPTimeout, config.ProbeTimeout, config.ProbeInterval = 5*time.Second, time.Second, 2*time.Second
	// Otherwise each member that was killed would slow the probes that find the next.
	config.AwarenessMaxMultiplier = 1
	config.EnableCompression, config.DeadNodeReclaimTime = false, time.Second
	config.Logger, config.Events = log.New(debugWriter{c.Logger}, "", 0), hints(hint)
	config.Alive = twinFilter{address, c.Trusts}
	g := &gossip{seeds: c.Seeds, errors: map[string]error{}}
	if g.list, err = memberlist.Create(config); err != nil {
		return nil, listenError(c.Bind, c.GossipPort, err)
	}
	g.ctx, g.stop = context.WithCancel(context.Background())
	return g, nil
}

// lanConfig leaves names to the system's resolver. Given a resolv.conf, memberlist would ask its
// first server about a dotted name, before the hosts file.
func lanConfig() *memberlist.Config {
	config := memberlist.DefaultLANConfig()
	config.DNSConfigPath = ""
	return config
}

func (g *gossip) join() {
	for _, seed := range g.seeds {
		go g.keepJoined(seed)
	}
}

// keepJoined tries a seed whenever no member is at its address, so that processes may start in
// any order and a partition heals.
func (g *gossip) keepJoined(seed string) {
	for pause := 100 * time.Millisecond; ; pause = min(2*pause, 2*time.Second) {
		var err error
		if !g.lists(seed) {
			_, err = g.list.Join([]string{seed})
		}
		g.mu.Lock()
		g.errors[seed] = err
		g.mu.Unlock()
		select {
		case <-g.ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

func (g *gossip) lists(seed string) bool {
	address, err := net.ResolveTCPAddr("tcp", seed)
	return err == nil && slices.ContainsFunc(g.list.Members(), func(n *memberlist.Node) bool { return n.Address() == address.String() })
}

func (g *gossip) seedError(seed string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.errors[seed]
}

// close tells every member at once that this one leaves. The others keep dialling a member that
// is listed, and probes unlist only one in each interval, so short-lived members would pile up.
func (g *gossip) close() {
	g.stop()
	_ = g.list.Leave(time.Nanosecond) // its own broadcast would wait for the next round of gossip
	members := g.list.Members()
	told := make(chan struct{}, len(members))
	for _, member := range members {
		go func() {
			_, _ = g.list.Join([]string{member.Address()}) // an exchange of lists, in which this one has left
			told <- struct{}{}
		}()
	}
	patience, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	for range members {
		select {
		case <-told:
		case <-patience.Done():
		}
	}
	_ = g.list.Shutdown()
}

// hints is called under memberlist's lock, so it must not block or call back.
type hints func(address string, listed bool)

func (h hints) NotifyJoin(n *memberlist.Node)  { h(n.Name, true) }
func (h hints) NotifyLeave(n *memberlist.Node) { h(n.Name, false) }
func (hints) NotifyUpdate(*memberlist.Node)    {}

// twinFilter keeps off the list the other holders of this process's key, if it does not talk to them.
// Submitters that listed each other would hand on the names of those long gone, and bring them back to the nodes.
type twinFilter struct {
	address string
	trusts  func(ed25519.PublicKey) bool
}

func (f twinFilter) NotifyAlive(n *memberlist.Node) error {
	if key := KeyOf(f.address); n.Name != f.address && key.Equal(KeyOf(n.Name)) && !f.trusts(key) {
		return errors.New("it is another submitter")
	}
	return nil
}

type debugWriter struct{ logger *zerolog.Logger }

func (w debugWriter) Write(line []byte) (int, error) {
	w.logger.Debug().Msg(strings.TrimSpace(string(line)))
	return len(line), nil
}
