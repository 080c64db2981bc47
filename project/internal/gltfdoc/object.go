package gltfdoc

import (
	"encoding/json"
	"maps"
	"slices"
)

// Object is a JSON object. The functions that look into one take a member of the wrong type for a missing one.
type Object = map[string]any

// Child follows keys down from an object. It returns nil if one is missing.
func Child(o Object, keys ...string) Object {
	for _, key := range keys {
		o, _ = o[key].(Object)
	}
	return o
}

// Ensure is Child, but makes what is missing.
func Ensure(o Object, keys ...string) Object {
	for _, key := range keys {
		if Child(o, key) == nil {
			o[key] = Object{}
		}
		o = Child(o, key)
	}
	return o
}

// Items returns a list.
func Items(o Object, key string) []any {
	items, _ := o[key].([]any)
	return items
}

// Objects returns a list of objects, none of them nil.
func Objects(o Object, key string) (objects []Object) {
	for i := range Items(o, key) {
		objects = append(objects, At(o, key, i))
	}
	return objects
}

// At returns an object of a list, or an empty one.
func At(o Object, key string, index int) Object {
	if items := Items(o, key); index >= 0 && index < len(items) {
		if object, ok := items[index].(Object); ok {
			return object
		}
	}
	return Object{}
}

// Append adds an item to a list, and returns its index.
func Append(o Object, key string, item any) int {
	o[key] = append(Items(o, key), item)
	return len(Items(o, key)) - 1
}

// Index returns a value as an index, or -1.
func Index(value any) int {
	switch number := value.(type) {
	case int:
		return number
	case float64:
		if number >= 0 && number < 1<<32 {
			return int(number)
		}
	case json.Number:
		if x, err := number.Float64(); err == nil {
			return Index(x)
		}
	}
	return -1
}

// Clone copies a JSON value and all that it holds.
func Clone[T any](value T) T {
	var clone any = value
	switch original := clone.(type) {
	case Object:
		object := make(Object, len(original))
		for key, member := range original {
			object[key] = Clone(member)
		}
		clone = object
	case []any:
		items := make([]any, len(original))
		for i, item := range original {
			items[i] = Clone(item)
		}
		clone = items
	}
	value, _ = clone.(T)
	return value
}

// Walk calls visit with each member of each object within a value, in a fixed order. It may delete the member.
func Walk(value any, visit func(owner Object, key string)) {
	switch inside := value.(type) {
	case Object:
		for _, key := range slices.Sorted(maps.Keys(inside)) {
			visit(inside, key)
			Walk(inside[key], visit)
		}
	case []any:
		for _, item := range inside {
			Walk(item, visit)
		}
	}
}

// Tidy deletes those of some members that are empty lists or objects, which glTF forbids.
func Tidy(o Object, keys ...string) {
	for _, key := range keys {
		if items, isList := o[key].([]any); isList && len(items) == 0 || Child(o, key) != nil && len(Child(o, key)) == 0 {
			delete(o, key)
		}
	}
}
