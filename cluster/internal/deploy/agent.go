// Package deploy reads the files of one party of a deployment. It writes them for one party, with a
// manifest from all parties' cards, or for all parties from a whole problem.
package deploy

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"slices"
	"strconv"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

const defaultWait = 10 * time.Minute

var agentFormat = settings.Format{Name: "an agent's settings", Version: 1}

// Agent is one party, as its files describe it.
type Agent struct {
	Manifest *manifest.Manifest
	Party    actors.Party
	// Domains holds the values of each of the party's own levels, in the manifest's order.
	Domains map[int][]dcop.Value
	// Mesh has the keys and the listeners.
	Mesh mesh.Config
	Wait time.Duration
	// Warnings are those of the problem file.
	Warnings []string

	// asWritten is Domains in the order of the problem file.
	asWritten map[int][]dcop.Value
	// path is that of the problem file, or of a helper's settings.
	path string
	// misread is set if the first release took wrong costs from the problem file.
	misread *misreading
}

// agentFile is the shape of an agent's settings.
type agentFile struct {
	Name       string        `yaml:"name,required"`
	Manifest   settings.Path `yaml:"manifest,required"`
	Key        settings.Path `yaml:"key,required"`
	GossipKey  settings.Path `yaml:"gossip_key"`
	Problem    settings.Path `yaml:"problem"`
	Labels     []labels      `yaml:"labels"`
	Bind       string        `yaml:"bind"`
	Advertise  string        `yaml:"advertise"`
	GossipPort uint16        `yaml:"gossip_port"`
	ActorPort  uint16        `yaml:"actor_port"`
	StateDir   settings.Path `yaml:"state_dir"`
	Wait       time.Duration `yaml:"wait"`
	Latency    time.Duration `yaml:"latency"`
}

// Load reads an agent's settings and the files that they name, and checks them against each other.
func Load(path string) (*Agent, error) {
	s := agentFile{Wait: defaultWait}
	file, err := settings.Read(path, agentFormat, &s)
	if err != nil {
		return nil, err
	}
	m, err := manifest.Read(string(s.Manifest))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf(`%w; make it from the parties' cards with "pcsyncbb assemble", or copy the one that the others have`, err)
	} else if err != nil {
		return nil, err
	}
	self := slices.Index(m.Public.Parties, s.Name)
	if self < 0 {
		return nil, file.Errorf("name", "%s has no party of this name; its parties are %q", s.Manifest, m.Public.Parties)
	}
	a := &Agent{Manifest: m, Wait: s.Wait, path: cmp.Or(string(s.Problem), path)}
	a.Party = actors.Party{View: dcop.View{Public: m.Public, Party: self}, Protocol: m.Protocol}
	if a.Mesh, err = s.network(file, m, self); err != nil {
		return nil, err
	}
	if err := a.readPrivate(file, s); err != nil {
		return nil, err
	}
	if err := a.label(file, s.Labels); err != nil {
		return nil, err
	}
	if err := accepted(a.Party); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Manifest, err)
	}
	a.Party.StateDir, a.Party.Latency = string(s.StateDir), s.Latency
	return a, nil
}

func (s *agentFile) network(file *settings.File, m *manifest.Manifest, self int) (c mesh.Config, err error) {
	own := m.Parties[self]
	if c.Key, err = keys.ReadPrivate(string(s.Key)); err != nil {
		return c, err
	}
	if public := keys.PublicOf(c.Key); !slices.Equal(public, own.Key) {
		return c, file.Errorf("key", "this is not the key that the manifest has for %q; name that party's key, or list this one: %s", own.Name, public)
	}
	if s.GossipKey == "" {
		c.GossipKey = m.GossipKey()
	} else if c.GossipKey, err = keys.ReadGossip(string(s.GossipKey)); err != nil {
		return c, err
	}
	host, port, _ := net.SplitHostPort(own.Address) // the manifest has been checked
	c.GossipPort, _ = strconv.Atoi(port)
	c.GossipPort, c.ActorPort = cmp.Or(int(s.GossipPort), c.GossipPort), int(s.ActorPort)
	c.Bind, c.Advertise = cmp.Or(s.Bind, host), cmp.Or(s.Advertise, host)
	switch {
	case s.Bind == "" && !onLoopback(own.Address):
		return c, file.Errorf("bind", "the manifest has this party at %s, but it listens only on loopback unless told otherwise; "+
			"add \"bind: %s\", or \"bind: 0.0.0.0\" for all interfaces", own.Address, host)
	case c.GossipPort == c.ActorPort:
		return c, file.Errorf("actor_port", "gossip uses this port; choose another")
	}
	return c, mesh.CheckHosts(file, c.Bind, c.Advertise)
}

func onLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	return host == "localhost" || net.ParseIP(host).IsLoopback()
}

// Check finds the faults that Load leaves to the run, since the others must hear that it will fail.
func (a *Agent) Check(stateDir string) error {
	if err := a.CheckState(stateDir); err != nil {
		return err
	}
	p, m := a.Party, a.Manifest
	p.StateDir = stateDir
	if err := p.Check(); err != nil {
		return fmt.Errorf("%s: %w\nThe manifest has level_span %s, private_span %s, table_span %s and forbids %t.\n"+
			`To change those, all parties edit it, or run "pcsyncbb assemble" again with --force and a flag such as --level-span`, a.path, err,
			m.FormatCost(m.Public.LevelSpan), m.FormatCost(m.Public.PrivateSpan), m.FormatCost(m.Public.TableSpan), m.Public.Forbids)
	}
	return nil
}

// accepted returns the error with which the solver would refuse a party.
func accepted(p actors.Party) error {
	system := logs.NewSystem(nil)
	defer system.Shutdown()
	pid, err := p.Spawn(system.Root, "")
	if err != nil {
		return err
	}
	return system.Root.StopFuture(pid).Wait()
}
