package draft

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// Null returns the value that stands for none.
func Null() Value { return Value{Kind: KindNull, Text: "null"} }

// List returns a list of finite values. It is held as its JSON, so that == compares lists too.
func List(items []Value) Value {
	members := make([]string, len(items))
	for i, item := range items {
		members[i] = item.JSON()
	}
	return Value{Kind: KindList, Text: "[" + strings.Join(members, ", ") + "]"}
}

// Items returns the members of a list.
func (v Value) Items() []Value {
	items, _ := parseItems([]byte(v.Text)) // List wrote it.
	return items
}

// JSON writes a finite value.
func (v Value) JSON() string {
	if v.Kind != KindText {
		return v.String()
	}
	quoted, _ := json.Marshal(v.Text) // Every string has a JSON form.
	return string(quoted)
}

var errNoValue = errors.New("a value must be a JSON string, number, boolean, null or list of these")

// ParseJSON is the inverse of JSON.
func ParseJSON(data []byte) (Value, error) {
	text := strings.TrimSpace(string(data))
	if !json.Valid(data) {
		return Value{}, errNoValue
	}
	switch text[0] {
	case 'n':
		return Null(), nil
	case 't', 'f':
		return Bool(text == "true"), nil
	case '"':
		err := json.Unmarshal(data, &text)
		return Text(text), err
	case '[':
		items, err := parseItems(data)
		return List(items), err
	}
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Int(whole), nil
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		return Float(f), nil
	}
	return Value{}, errNoValue
}

func parseItems(data []byte) ([]Value, error) {
	var members []json.RawMessage
	err := json.Unmarshal(data, &members)
	items := make([]Value, len(members))
	for i := 0; i < len(members) && err == nil; i++ {
		items[i], err = ParseJSON(members[i])
	}
	return items, err
}
