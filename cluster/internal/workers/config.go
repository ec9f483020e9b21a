package workers

import (
	"crypto/ed25519"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

const (
	operatorFile    = "cluster.yaml"
	defaultCapacity = 16
	maxCPUs         = 1024
)

var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// refuse marks an error as one that the user can mend.
func refuse(err error) error { return &actors.OptionError{Err: err} }

// Member holds the settings that nodes and submitters have in common.
type Member struct {
	Key        settings.Path `yaml:"key,required"`
	GossipKey  settings.Path `yaml:"gossip_key,required"`
	NodeKeys   []keys.Public `yaml:"node_keys"`
	Seeds      []string      `yaml:"seeds"`
	Bind       string        `yaml:"bind"`
	Advertise  string        `yaml:"advertise"`
	GossipPort uint16        `yaml:"gossip_port"`
	ActorPort  uint16        `yaml:"actor_port"`

	private ed25519.PrivateKey
	gossip  []byte
}

type nodeConfig struct {
	Member
	Name     string        `yaml:"name,required"`
	Operator keys.Public   `yaml:"operator,required"`
	StateDir settings.Path `yaml:"state_dir"`
	Capacity int32         `yaml:"capacity"`
	CPUs     int32         `yaml:"cpus"`
	Metrics  string        `yaml:"metrics"`
}

func (m *Member) load(file *settings.File) (err error) {
	for i, seed := range m.Seeds {
		if host, ok := splitHost(seed); !ok || host == "" {
			return file.Errorf("seeds."+strconv.Itoa(i), "a seed is a node's host and gossip port, such as 127.0.0.1:7946")
		}
	}
	if err := mesh.CheckHosts(file, m.Bind, m.Advertise); err != nil {
		return err
	}
	if m.private, err = keys.ReadPrivate(string(m.Key)); err != nil {
		return err
	}
	m.gossip, err = keys.ReadGossip(string(m.GossipKey))
	return err
}

func splitHost(address string) (host string, ok bool) {
	host, port, err := net.SplitHostPort(address)
	_, errPort := strconv.ParseUint(port, 10, 16)
	return host, err == nil && errPort == nil
}

func (m *Member) isNode(key ed25519.PublicKey) bool {
	return slices.ContainsFunc(m.NodeKeys, func(node keys.Public) bool { return node.Equal(key) })
}

func (m *Member) mesh(logger *zerolog.Logger) mesh.Config {
	return mesh.Config{
		Key: m.private, GossipKey: m.gossip, Seeds: m.Seeds, Logger: logger,
		Bind: m.Bind, Advertise: m.Advertise, GossipPort: int(m.GossipPort), ActorPort: int(m.ActorPort),
	}
}

func readNode(path string) (*nodeConfig, error) {
	c := &nodeConfig{Capacity: defaultCapacity}
	file, err := settings.Read(path, settings.Format{Name: "a node's settings", Version: 1}, c)
	if err != nil {
		return nil, err
	}
	if _, err := strconv.Atoi(c.Metrics); err == nil {
		c.Metrics = ":" + c.Metrics
	}
	switch host, ok := splitHost(c.Metrics); {
	case !validName.MatchString(c.Name):
		return nil, file.Errorf("name", "a node's name is up to 63 ASCII letters, digits, dots, dashes and underscores")
	case c.Capacity < 1:
		return nil, file.Errorf("capacity", "the capacity is a number of agents, 1 or more")
	case c.CPUs < 0 || c.CPUs > maxCPUs:
		return nil, file.Errorf("cpus", "cpus is a number of cores up to %d, or 0 for all", maxCPUs)
	case c.Metrics != "" && !ok:
		return nil, file.Errorf("metrics", "metrics takes a port, or a host and a port, such as 9464 or 127.0.0.1:9464")
	case ok && host == "":
		c.Metrics = "127.0.0.1" + c.Metrics
	}
	if c.StateDir == "" {
		c.StateDir = settings.Path(filepath.Join(filepath.Dir(path), c.Name+".state"))
	}
	if err := c.load(file); err != nil {
		return nil, err
	}
	if c.NodeKeys = append(c.NodeKeys, keys.PublicOf(c.private)); c.isNode(ed25519.PublicKey(c.Operator)) {
		return nil, file.Errorf("operator", `the operator's key is also a node's; make another with "pcsyncbb keygen"`)
	}
	return c, nil
}

// readOperator reads a cluster's directory. The local nodes that are running are seeds too.
func readOperator(dir string) (*Member, error) {
	path := filepath.Join(dir, operatorFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New(dir + " holds no cluster; start one with: pcsyncbb cluster start " + dir)
	}
	c := new(Member)
	file, err := settings.Read(path, settings.Format{Name: "a cluster's settings", Version: 1}, c)
	if err != nil {
		return nil, err
	}
	if len(c.NodeKeys) == 0 {
		return nil, file.Errorf("node_keys", "node_keys is missing; list the public keys of the nodes")
	}
	if err := c.load(file); err != nil {
		return nil, err
	}
	seeds, err := Local(dir).seeds()
	c.Seeds = append(c.Seeds, seeds...)
	return c, err
}
