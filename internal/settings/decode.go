package settings

import (
	"encoding"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// decode sets into from a node. The key is the node's place, as Errorf takes it.
func (f *File) decode(node *yaml.Node, key string, into reflect.Value) error {
	wrong := func(want string) error { return f.errorAt(node.Line, "%s must be %s", describe(key), want) }
	if node.Kind == yaml.AliasNode {
		return wrong("written out, not an alias")
	}
	if into.Kind() == reflect.Pointer {
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	text, isText := into.Addr().Interface().(encoding.TextUnmarshaler)
	switch {
	case !isText && into.Kind() == reflect.Struct:
		if node.Kind != yaml.MappingNode {
			return wrong("keys with values")
		}
		return f.decodeStruct(node, key, into)
	case !isText && into.Kind() == reflect.Slice:
		if node.Kind == yaml.ScalarNode && into.Type() == reflect.TypeFor[Numbers]() {
			node = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{node}}
		}
		if node.Kind != yaml.SequenceNode {
			return wrong("a list")
		}
		return f.decodeList(node, key, into)
	case node.Kind != yaml.ScalarNode:
		return wrong("a single value")
	case isText:
		if err := text.UnmarshalText([]byte(node.Value)); err != nil {
			return f.errorAt(node.Line, "%s: %w", describe(key), err)
		}
	default:
		if want := f.decodeScalar(node.Value, into); want != "" {
			return wrong(want)
		}
	}
	return nil
}

// decodeScalar returns what the text should have been, if it is not.
func (f *File) decodeScalar(text string, into reflect.Value) (want string) {
	switch {
	case into.Type() == reflect.TypeFor[time.Duration]():
		duration, err := time.ParseDuration(text)
		if err != nil || duration < 0 {
			return "a time with its unit, such as 20ms, 90s or 5m"
		}
		into.SetInt(int64(duration))
	case into.Type() == reflect.TypeFor[Path]() && text != "" && !filepath.IsAbs(text):
		into.SetString(filepath.Join(filepath.Dir(f.path), text))
	case into.Kind() == reflect.String:
		into.SetString(text)
	case into.Kind() == reflect.Bool:
		if text = strings.ToLower(text); text != "true" && text != "false" {
			return "true or false"
		}
		into.SetBool(text == "true")
	case into.CanInt():
		number, err := strconv.ParseInt(text, 10, into.Type().Bits())
		if err != nil {
			return "a whole number, and not a huge one"
		}
		into.SetInt(number)
	default:
		number, err := strconv.ParseUint(text, 10, into.Type().Bits())
		if err != nil {
			return "a whole number from 0 to " + strconv.FormatUint(1<<into.Type().Bits()-1, 10)
		}
		into.SetUint(number)
	}
	return ""
}

func (f *File) decodeList(node *yaml.Node, key string, into reflect.Value) error {
	into.Set(reflect.MakeSlice(into.Type(), len(node.Content), len(node.Content)))
	for i, item := range node.Content {
		place := key + "." + strconv.Itoa(i)
		f.lines[place] = item.Line
		if err := f.decode(item, place, into.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) decodeStruct(node *yaml.Node, key string, into reflect.Value) error {
	fields, set := map[string][]int{}, map[string]bool{}
	var required []string
	for _, field := range reflect.VisibleFields(into.Type()) {
		name, options, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if name == "" || name == "-" {
			continue
		}
		if fields[name] = field.Index; options == "required" {
			required = append(required, name)
		}
	}
	for pair := range slices.Chunk(node.Content, 2) {
		name, value := pair[0], pair[1]
		place := strings.TrimPrefix(key+"."+name.Value, ".")
		switch {
		case f.lines[place] != 0 && (fields[name.Value] != nil || place == "version"):
			return f.errorAt(name.Line, "%s is also set on line %d; remove one", name.Value, f.lines[place])
		case fields[name.Value] == nil:
			return f.errorAt(name.Line, "%s", unknownKey(name.Value, slices.Sorted(maps.Keys(fields))))
		}
		if f.lines[place] = name.Line; value.Tag == "!!null" {
			continue
		}
		set[name.Value] = value.Kind != yaml.ScalarNode || value.Value != ""
		if err := f.decode(value, place, into.FieldByIndex(fields[name.Value])); err != nil {
			return err
		}
	}
	for _, name := range required {
		if !set[name] {
			return f.Errorf(strings.TrimPrefix(key+"."+name, "."), "%s is missing; add it, with a value", name)
		}
	}
	return nil
}

func describe(key string) string {
	parts := strings.Split(key, ".")
	last := parts[len(parts)-1]
	if _, err := strconv.Atoi(last); err == nil {
		return "each entry of " + parts[len(parts)-2]
	}
	return last
}

// unknownKey quotes the key only if it is close to a known one, since it may be a stray secret.
func unknownKey(name string, known []string) string {
	for _, k := range known {
		if len(name) <= len(k)+2 && distance(strings.ToLower(name), k) <= min(2, len(k)/2) {
			return "unknown key " + strconv.Quote(name) + "; did you mean " + strconv.Quote(k) + "?"
		}
	}
	return "unknown key; the keys here are " + strings.Join(known, ", ")
}

// distance is Levenshtein's.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		corner := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				corner++
			}
			corner, row[j+1] = row[j+1], min(corner, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
