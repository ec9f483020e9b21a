package cluster

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/deploy"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/rendezvous"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// GenerateKey saves a private key in a new file that only its owner can read.
// It returns the public key, as a manifest lists it.
func GenerateKey(path string) (public string, err error) {
	if _, err := keys.NewPrivate(path); err != nil {
		return "", err
	}
	return PublicKey(path)
}

// PublicKey returns the public key of the private key in a file.
func PublicKey(path string) (string, error) {
	key, err := keys.ReadPrivate(path)
	if err != nil {
		return "", err
	}
	return keys.PublicOf(key).String(), nil
}

// GenerateGossipKey saves a gossip key in a new file. All processes that are to meet need a copy.
func GenerateGossipKey(path string) error {
	_, err := keys.NewGossip(path)
	return err
}

// Deployment is what WriteDeployment or Assemble wrote.
type Deployment struct {
	// Public holds the manifest's public values.
	Public dcop.Public
	// Agents holds the path of each agent's settings.
	Agents []string
	// Notes name all that the manifest took from the data, for whoever is to publish it.
	Notes []string
	// Digest is what Agent.ManifestDigest will give.
	Digest string
}

// WriteDeployment writes a manifest, and a folder for each agent, into dir, which must be new or
// empty. The deployment is ready to run on loopback.
//
// A problem, a setting or a folder that cannot be used gives an *actors.OptionError.
func WriteDeployment(problem *dcop.Problem, protocol actors.Protocol, order actors.Order, dir string) (Deployment, error) {
	return deployment(deploy.Split(problem, actors.Options{Protocol: protocol, Order: order}, dir))
}

func deployment(w *deploy.Written, err error) (Deployment, error) {
	if err != nil {
		return Deployment{}, err
	}
	return Deployment{Public: w.Manifest.Public, Agents: w.Agents, Notes: w.Notes, Digest: w.Manifest.ShortDigest()}, nil
}

// Split is WriteDeployment without the notes.
func Split(problem *dcop.Problem, protocol actors.Protocol, order actors.Order, dir string) (public dcop.Public, agents []string, err error) {
	d, err := WriteDeployment(problem, protocol, order, dir)
	return d.Public, d.Agents, err
}

// Agent is one party of a deployment between organisations. LoadAgent makes one, and its fields
// may be changed before Run.
type Agent struct {
	// StateDir and Latency are those of actors.Party.
	StateDir string
	Latency  time.Duration
	// Wait is how long to wait for the others, at the start and for one that was lost. Zero is no limit.
	Wait time.Duration
	// Logger receives the logs. Nil means none.
	Logger *zerolog.Logger
	// Progress, if set, is called a few times a second. It must not block.
	Progress func(actors.Progress)
	// Notify, if set, gets sentences for the operator, such as whom the party waits for.
	Notify func(string)

	files *deploy.Agent
}

// LoadAgent reads an agent's settings and the files that they name, and checks them. It uses no network.
func LoadAgent(path string) (*Agent, error) {
	files, err := deploy.Load(path)
	if err != nil {
		return nil, err
	}
	return &Agent{StateDir: files.Party.StateDir, Latency: files.Party.Latency, Wait: files.Wait, files: files}, nil
}

// View returns what the party knows. The caller must not change it.
func (a *Agent) View() dcop.View { return a.files.Party.View }

// Warnings returns those of the party's problem file, as in dcop.Problem.
func (a *Agent) Warnings() []string { return a.files.Warnings }

// Domain returns the values of one of the party's own levels, in the manifest's order.
func (a *Agent) Domain(level int) []dcop.Value { return a.files.Domains[level] }

// Penalties returns the manifest's huge costs, whose stand-ins the view and a revealed total hold.
func (a *Agent) Penalties() []dcop.Penalty { return a.files.Manifest.Penalties }

// ManifestDigest is a short text that is the same at all parties if their manifests match.
func (a *Agent) ManifestDigest() string { return a.files.Manifest.ShortDigest() }

// Check finds what this party alone can know would end a run, such as costs past the manifest's bounds. It uses no network.
func (a *Agent) Check() error { return a.files.Check(a.StateDir) }

// Run meets the other parties and runs the search. A process can run one agent at a time.
//
// When ctx ends first, all parties stop with the best assignment so far, and the status is Stopped or
// TimedOut. A lost peer gives an *actors.PeerError, unless there is a StateDir and it comes back in time.
func (a *Agent) Run(ctx context.Context) (*actors.PartyResult, error) {
	if err := a.files.CheckState(a.StateDir); err != nil {
		return nil, err
	}
	c := rendezvous.Config{
		Manifest: a.files.Manifest, Party: a.files.Party, Mesh: a.files.Mesh, Wait: a.Wait,
		Progress: orIgnore(a.Progress), Notify: orIgnore(a.Notify),
	}
	c.Party.StateDir, c.Party.Latency, c.Mesh.Logger = a.StateDir, a.Latency, a.Logger
	result, err := rendezvous.Run(ctx, c)
	if err != nil {
		return nil, err
	}
	if result.Status == actors.Stopped {
		result.Status = actors.Ending(ctx)
	}
	return result, nil
}

func orIgnore[T any](f func(T)) func(T) {
	if f == nil {
		return func(T) {}
	}
	return f
}
