package manifest

import (
	"errors"
	"net"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// content is the file's own shape.
type content struct {
	Parties   []Party `yaml:"parties,required"`
	Variables []struct {
		Name   string   `yaml:"name,required"`
		Owner  string   `yaml:"owner,required"`
		Size   *int32   `yaml:"size"`
		Values []string `yaml:"values"`
	} `yaml:"variables,required"`
	Objective      string `yaml:"objective,required"`
	Decimals       uint8  `yaml:"decimals"`
	LevelSpan      string `yaml:"level_span,required"`
	PrivateSpan    string `yaml:"private_span"`
	TableSpan      string `yaml:"table_span"`
	Forbids        bool   `yaml:"forbids"`
	TablesPerLevel uint16 `yaml:"tables_per_level"`
	Cap            string `yaml:"cap"`
	Penalties      []struct {
		Cost    string `yaml:"cost,required"`
		StandIn string `yaml:"stand_in,required"`
	} `yaml:"penalties"`
	Protocol protocol `yaml:"protocol"`
}

// Read reads and checks a manifest. The solver checks the protocol's numbers, and its own limits.
func Read(path string) (*Manifest, error) {
	var c content
	file, err := settings.Read(path, format, &c)
	if err != nil {
		return nil, err
	}
	return c.manifest(file)
}

// Parse is Read for a file's content.
func Parse(path string, data []byte) (*Manifest, error) {
	var c content
	file, err := settings.Parse(path, data, format, &c)
	if err != nil {
		return nil, err
	}
	return c.manifest(file)
}

func (c *content) manifest(file *settings.File) (*Manifest, error) {
	m := &Manifest{Parties: c.Parties, Values: map[int][]string{}}
	for _, step := range []func(*settings.File, *Manifest) error{c.parties, c.variables, c.costs, c.penalties, c.Protocol.read} {
		if err := step(file, m); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (c *content) parties(file *settings.File, m *Manifest) error {
	switch {
	case len(c.Parties) < 2:
		return file.Errorf("parties", "a deployment needs two parties or more; add the others")
	case len(c.Parties) == 2 && !c.Protocol.Algorithm.Traits().Oblivious:
		return file.Errorf("parties", "fewer than three parties have no honest majority; add a helper, a party that owns no variable "+
			"and colludes with neither side, or set an oblivious protocol.algorithm, such as auto, with threshold: all")
	}
	type claim struct{ what, text string }
	taken := map[claim]string{}
	for i, p := range c.Parties {
		at := "parties." + strconv.Itoa(i) + "."
		if err := CheckAddress(p.Address); err != nil {
			return file.Errorf(at+"address", "%w", err)
		}
		for _, own := range []claim{{"name", p.Name}, {"key", p.Key.String()}, {"address", p.Address}} {
			if other, ok := taken[own]; ok {
				return file.Errorf(at+own.what, "an earlier party, %q, has this %s too; each needs its own", other, own.what)
			}
			taken[own] = p.Name
		}
		m.Public.Parties = append(m.Public.Parties, p.Name)
	}
	return nil
}

// CheckAddress refuses what cannot be a party's address.
func CheckAddress(address string) error {
	host, port, err := net.SplitHostPort(address)
	number, _ := strconv.ParseUint(port, 10, 32)
	if err != nil || host == "" || strings.ContainsAny(host, "/ ") || number < 1 || number > 65535 || net.ParseIP(host).IsUnspecified() {
		return errors.New("the address must be a host that the others can reach and a port, such as 192.0.2.1:7946")
	}
	return nil
}

func (c *content) variables(file *settings.File, m *Manifest) error {
	if len(c.Variables) == 0 {
		return file.Errorf("variables", "there is no variable; list at least one")
	}
	owners, seen := map[string]int{}, map[string]bool{}
	for i, p := range c.Parties {
		owners[p.Name] = i
	}
	for i, v := range c.Variables {
		at := "variables." + strconv.Itoa(i) + "."
		owner, known := owners[v.Owner]
		size := len(v.Values)
		if v.Size != nil {
			size = int(*v.Size)
		}
		switch {
		case seen[v.Name]:
			return file.Errorf(at+"name", "variable %q is listed twice; remove or rename one", v.Name)
		case !known:
			return file.Errorf(at+"owner", "the owner of %q is not among the parties; give a party's name", v.Name)
		case v.Size == nil && size == 0:
			return file.Errorf(at+"values", "variable %q has no values; list them, as in values: [early, late], or give their number as size", v.Name)
		case size < 1:
			return file.Errorf(at+"size", "the size must be the number of the variable's values, 1 or more")
		case v.Values != nil && size != len(v.Values):
			return file.Errorf(at+"size", "variable %q has size %d and %d values; correct one, or remove the size", v.Name, size, len(v.Values))
		}
		if err := distinct(file, at+"values", v.Name, v.Values); err != nil {
			return err
		}
		if len(v.Values) > 0 {
			m.Values[i] = v.Values
		}
		seen[v.Name] = true
		m.Public.Levels = append(m.Public.Levels, dcop.Level{Name: v.Name, Owner: owner, Size: size})
	}
	return nil
}

// distinct refuses a value that is twice in the list at a key.
func distinct(file *settings.File, key, variable string, values []string) error {
	listed := map[string]bool{}
	for i, value := range values {
		if listed[value] {
			return file.Errorf(key+"."+strconv.Itoa(i), "variable %q has the value %q twice; remove one", variable, value)
		}
		listed[value] = true
	}
	return nil
}

func (c *content) costs(file *settings.File, m *Manifest) error {
	if c.Objective == "max" {
		m.Public.Objective = dcop.Maximize
	} else if c.Objective != "min" {
		return file.Errorf("objective", "the objective must be min or max")
	}
	m.Public.TablesPerLevel = int(c.TablesPerLevel)
	t := Terms{Decimals: int(c.Decimals), LevelSpan: c.LevelSpan, PrivateSpan: c.PrivateSpan, TableSpan: c.TableSpan, Cap: c.Cap, Forbids: c.Forbids}
	return t.bound(&m.Public, file.Errorf)
}
