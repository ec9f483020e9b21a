package deploy

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

const (
	manifestName = "manifest.yaml"
	settingsName = "agent.yaml"
	problemName  = "problem.yaml"
	keyName      = "party.key"
	gossipName   = "gossip.key"
)

// splitter writes a deployment.
type splitter struct {
	problem  *dcop.Problem
	order    []int
	manifest *manifest.Manifest
	notes    []string
	dir      string
	folders  []string
}

// Written is a deployment that Split or Assemble wrote.
type Written struct {
	Manifest *manifest.Manifest
	// Agents holds the path of each party's settings.
	Agents []string
	// Notes say what in the manifest came from the data.
	Notes []string
}

// Split writes a deployment that runs on loopback into dir, which must be new or empty.
// Bad input gives an *actors.OptionError.
func Split(problem *dcop.Problem, options actors.Options, dir string) (*Written, error) {
	parties, order, err := actors.Split(problem, options)
	if err != nil {
		return nil, err
	}
	if p := parties[0].Protocol; !p.Algorithm.Traits().Deployable || p.Simulate {
		return nil, refuse("baselines and simulated time are for experiments; leave them out of a deployment")
	}
	if problem.Bound != nil {
		return nil, refuse("no party could check this problem's mustbe bound, which goes with maximising or negative costs; " +
			"loosen it past every total and write forbidden costs as inf, or convert the problem to YAML, which leaves it out")
	}
	if len(problem.Agents) < len(parties) { // actors.Split has added helpers, whom no one would run
		return nil, refuse("fewer than three parties have no honest majority; add a helper, which owns no variable " +
			"and is run by someone who colludes with neither side: --helper NAME; or, for two parties, use --algorithm auto --threshold all")
	}
	m, notes := publish(parties, options)
	if m.Penalties = problem.Penalties; len(m.Penalties) > 0 {
		notes = append(notes, "the manifest shows the huge penalties, and stand-ins that outweigh all other costs together")
	}
	first := parties[0]
	first.View.Public, first.Protocol = m.Public, m.Protocol
	if err := accepted(first); err != nil {
		return nil, fmt.Errorf("with level_span rounded up to %s: %w", m.FormatCost(m.Public.LevelSpan), err)
	}

	entries, err := os.ReadDir(dir)
	isNew := errors.Is(err, fs.ErrNotExist)
	if !isNew && (err != nil || len(entries) > 0) {
		return nil, refuse("%s is not an empty folder, and keys are never overwritten; name a new one, or remove it first", dir)
	}
	s := splitter{problem: problem, order: order, manifest: m, notes: notes, dir: dir, folders: folderNames(problem.Agents)}
	paths, err := s.write()
	if err != nil {
		for _, name := range append(s.folders, manifestName) {
			_ = os.RemoveAll(filepath.Join(dir, name))
		}
		if isNew {
			_ = os.Remove(dir)
		}
		return nil, err
	}
	return &Written{Manifest: m, Agents: paths, Notes: s.notes}, nil
}

func refuse(format string, args ...any) error {
	return &actors.OptionError{Err: fmt.Errorf(format, args...)}
}

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]|^[.-]|\.$`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// folderNames returns the parties' names, changed where some file system would not take them or tell them apart.
func folderNames(names []string) (folders []string) {
	const longest = 100
	taken := map[string]bool{manifestName: true}
	for i, name := range names {
		name = unsafeInName.ReplaceAllString(name[:min(len(name), longest)], "_")
		if deviceName.MatchString(name) {
			name = "_" + name
		}
		for taken[strings.ToLower(name)] {
			name += "_" + strconv.Itoa(i)
		}
		taken[strings.ToLower(name)], folders = true, append(folders, name)
	}
	return folders
}

func (s *splitter) path(party int, name string) string {
	return filepath.Join(s.dir, s.folders[party], name)
}

func (s *splitter) write() (paths []string, err error) {
	if err := os.MkdirAll(s.dir, 0o755); err != nil {
		return nil, err
	}
	addresses, err := freeAddresses(len(s.folders))
	if err != nil {
		return nil, err
	}
	var gossip []string
	for party, name := range s.problem.Agents {
		if err := os.Mkdir(s.path(party, ""), 0o700); err != nil {
			return nil, err
		}
		key, err := keys.NewPrivate(s.path(party, keyName))
		if err != nil {
			return nil, err
		}
		if err := s.writeParty(party); err != nil {
			return nil, err
		}
		s.manifest.Parties = append(s.manifest.Parties, manifest.Party{Name: name, Key: keys.PublicOf(key), Address: addresses[party]})
		gossip, paths = append(gossip, s.path(party, gossipName)), append(paths, s.path(party, settingsName))
	}
	if _, err := keys.NewGossip(gossip...); err != nil {
		return nil, err
	}
	s.notes = append(s.notes, fit(s.manifest)...)
	if err := atomicfile.Write(filepath.Join(s.dir, manifestName), s.manifest.Encode(), 0o644); err != nil {
		return nil, err
	}
	for _, path := range paths {
		if _, err := Load(path); err != nil {
			return nil, refuse("the problem cannot be split, since a party could not read its files: %w", err)
		}
	}
	return paths, nil
}

func (s *splitter) writeParty(party int) error {
	text := fmt.Appendf(nil, "# Run with: pcsyncbb agent %s\nversion: %d\nname: %q\nmanifest: ../%s\nkey: %s\ngossip_key: %s\n",
		settingsName, agentFormat.Version, s.problem.Agents[party], manifestName, keyName, gossipName)
	if part := s.part(party); len(part.Variables) > 0 {
		labels, err := s.writeProblem(party, part)
		if err != nil {
			return err
		}
		if text = fmt.Appendf(text, "problem: %s\n", problemName); labels != nil {
			text = fmt.Appendf(text, "labels:\n%s", labels)
		}
	}
	return atomicfile.Write(s.path(party, settingsName), text, 0o600)
}

// writeProblem lists the party's own variables' values in the manifest, as the file spells them.
// It returns the labels of those that the file had to number.
func (s *splitter) writeProblem(party int, part *dcop.Problem) (labels []byte, err error) {
	path, owner := s.path(party, problemName), s.problem.Agents[party]
	data, _, err := part.Encode("yaml")
	if err != nil {
		return nil, err
	}
	if err := atomicfile.Write(path, data, 0o600); err != nil {
		return nil, err
	}
	read, err := dcop.Load(path)
	if err == nil && len(part.Penalties) > 0 {
		err = read.Rescale(part.Decimals, part.Penalties, len(s.problem.Agents))
	}
	if err != nil {
		return nil, refuse("the problem cannot be split, since %q could not read its part: %w", owner, err)
	}
	levels := s.manifest.Levels()
	for i, v := range part.Variables {
		if part.Agents[v.Agent] != owner {
			continue
		}
		written := read.Variables[i].Domain
		s.manifest.Values[levels[v.Name]] = spell(written)
		if !slices.Equal(v.Domain, written) {
			labels = appendLabels(labels, v, spell(written))
		}
	}
	return labels, nil
}

// part returns the constraints that a party knows, with their variables and its own, in the
// manifest's order. The constant goes to the owner of the first level, and the cap to the manifest.
func (s *splitter) part(party int) *dcop.Problem {
	whole := s.problem
	part := &dcop.Problem{Name: whole.Name, Objective: whole.Objective, Decimals: whole.Decimals, Penalties: whole.Penalties}
	owns := func(v int) bool { return whole.Variables[v].Agent == party }
	if owns(s.order[0]) {
		part.Constant = whole.Constant
	}
	needed := map[int]bool{}
	for _, c := range whole.Constraints {
		if c.Holder == nil && slices.ContainsFunc(c.Scope, owns) || c.Holder != nil && *c.Holder == party {
			for _, v := range c.Scope {
				needed[v] = true
			}
			c.Scope = slices.Clone(c.Scope)
			part.Constraints = append(part.Constraints, c)
		}
	}
	agent := func(inWhole int) int {
		name := whole.Agents[inWhole]
		if !slices.Contains(part.Agents, name) {
			part.Agents = append(part.Agents, name)
		}
		return slices.Index(part.Agents, name)
	}
	place := map[int]int{}
	for _, v := range s.order {
		if !needed[v] && !owns(v) {
			continue
		}
		variable := whole.Variables[v]
		variable.Agent = agent(variable.Agent)
		place[v], part.Variables = len(part.Variables), append(part.Variables, variable)
	}
	for at, c := range part.Constraints {
		if c.Holder != nil {
			part.Constraints[at].Holder = new(agent(party))
		}
		for i, v := range c.Scope {
			c.Scope[i] = place[v]
		}
	}
	return part
}
