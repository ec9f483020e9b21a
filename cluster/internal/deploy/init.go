package deploy

import (
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

const (
	cardSuffix  = ".card.yaml"
	defaultPort = "7946"
)

// Newcomer is what a party says of itself when it sets up its folder.
type Newcomer struct {
	// Name and Address may be empty if the folder has them.
	Name, Address string
	// Variables and Maximize go into a new problem file. A Helper has none.
	Variables []manifest.CardVariable
	Maximize  bool
	Helper    bool
}

// Folder is a party's folder after Init.
type Folder struct {
	Card *manifest.Card
	// CardPath is where the card is, and Created lists the other files that are new.
	CardPath string
	Created  []string
	// Warnings are the reader's about the problem file.
	Warnings []string
}

// Init writes those of a party's key, settings and problem file that dir lacks, and then the card that follows from them.
// It changes no file but the card, and on an error it leaves none of its own.
func Init(dir string, n Newcomer) (_ *Folder, err error) {
	s, err := n.settingsIn(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{CardPath: filepath.Join(dir, folderNames([]string{s.Name})[0]+cardSuffix), Card: &manifest.Card{}}
	f.Card.Name = s.Name
	if f.Card.Address, err = chooseAddress(n.Address, f.CardPath, s.Manifest); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	defer func() {
		for _, path := range f.Created {
			if err != nil {
				_ = os.Remove(path)
			}
		}
	}()
	if s.Problem != "" {
		if err := f.describe(string(s.Problem), n); err != nil {
			return nil, err
		}
	}
	key, err := f.key(string(s.Key))
	if err != nil {
		return nil, err
	}
	f.Card.Key = keys.PublicOf(key)
	if err := f.create(filepath.Join(dir, settingsName), settingsTemplate(f.Card.Party, s.Problem != "")); err != nil {
		return nil, err
	}
	text := f.Card.Encode()
	if len(text) > settings.MaxSize {
		return nil, errors.New("the card would be over 1 MiB; use fewer or shorter values")
	}
	return f, atomicfile.Write(f.CardPath, text, 0o644)
}

// settingsIn returns the folder's settings, or those that it will have.
func (n Newcomer) settingsIn(dir string) (s agentFile, err error) {
	in := func(name string) settings.Path { return settings.Path(filepath.Join(dir, name)) }
	file, err := settings.Read(string(in(settingsName)), agentFormat, &s)
	switch isNew := errors.Is(err, fs.ErrNotExist); {
	case isNew && (strings.TrimSpace(n.Name) == "" || !utf8.ValidString(n.Name)):
		return s, errors.New("the party has no name; give one, as in 'pcsyncbb init mill'")
	case isNew:
		if s.Name, s.Key, s.Manifest = n.Name, in(keyName), in(manifestName); !n.Helper {
			s.Problem = in(problemName)
		}
	case err != nil:
		return s, err
	case n.Name != "" && n.Name != s.Name:
		return s, file.Errorf("name", "this folder is that of %q; give each party a folder of its own", s.Name)
	case n.Helper && s.Problem != "":
		return s, file.Errorf("problem", "a helper has no problem file; remove this line")
	}
	if (len(n.Variables) > 0 || n.Maximize) && (s.Problem == "" || exists(string(s.Problem))) {
		return s, fmt.Errorf("variables and an objective go into a new problem file only; put them in %s, and run init without them",
			cmp.Or(s.Problem, "a problem file that the settings name"))
	}
	return s, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// chooseAddress completes the address that was given. With none, it keeps the card's, or else picks one on loopback.
func chooseAddress(given, cardPath string, manifestPath settings.Path) (string, error) {
	if given == "" && exists(cardPath) {
		card, err := manifest.ReadCard(cardPath)
		if err != nil {
			return "", fmt.Errorf("%w; or give the address, to write the card afresh", err)
		}
		return card.Address, nil
	}
	if given == "" && exists(string(manifestPath)) {
		return "", errors.New("this party has no card to take its address from; give the address")
	}
	if given == "" {
		free, err := freeAddresses(1)
		return strings.Join(free, ""), err
	}
	if _, _, err := net.SplitHostPort(given); err != nil {
		if host := strings.Trim(given, "[]"); !strings.Contains(host, ":") || net.ParseIP(host) != nil {
			given = net.JoinHostPort(host, defaultPort)
		}
	}
	return given, manifest.CheckAddress(given)
}

// create writes a file unless it exists.
func (f *Folder) create(path string, text []byte) error {
	if exists(path) {
		return nil
	}
	f.Created = append(f.Created, path)
	return atomicfile.Write(path, text, 0o600)
}

func (f *Folder) key(path string) (ed25519.PrivateKey, error) {
	if exists(path) {
		return keys.ReadPrivate(path)
	}
	key, err := keys.NewPrivate(path)
	if err == nil {
		f.Created = append(f.Created, path)
	}
	return key, err
}

// describe puts on the card the objective and the party's own variables, and nothing else of its problem file.
func (f *Folder) describe(path string, n Newcomer) error {
	card := f.Card
	if err := f.create(path, problemTemplate(card.Name, n)); err != nil {
		return err
	}
	p, err := dcop.LoadPart(path, card.Name)
	if err != nil {
		return err
	}
	f.Warnings = p.Warnings
	card.Objective = manifest.ObjectiveWord(p.Objective)
	for _, v := range p.Variables {
		if p.Agents[v.Agent] == card.Name {
			card.Variables = append(card.Variables, manifest.CardVariable{Name: v.Name, Values: spell(v.Domain)})
		}
	}
	if len(card.Variables) == 0 && !slices.ContainsFunc(p.Constraints, func(c dcop.Constraint) bool { return c.Holder != nil }) {
		return fmt.Errorf("%s gives no variable to %q; list its own, as in: distribution_hints: {must_host: {%s: [x, y]}}", path, card.Name, strconv.Quote(card.Name))
	}
	return nil
}
