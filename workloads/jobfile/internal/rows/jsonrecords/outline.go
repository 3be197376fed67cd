package jsonrecords

import (
	"bytes"
	"encoding/json"
)

// An Outline has the first token of each value near the top of a JSON file, by its path, such as "/jobs/0/id".
// It reaches three levels down, and takes only the first element of a list.
type Outline map[string]json.Token

// OutlineOf takes the start of a file, as far as it is valid JSON.
func OutlineOf(start []byte) Outline {
	outline := Outline{}
	_ = outline.add(NewDecoder(bytes.NewReader(start), 1, maxBytes), "") // the reader of the format reports it
	return outline
}

// Has reports whether there is a value at the path.
func (o Outline) Has(path string) bool { return o[path] != nil }

func (o Outline) add(d *Decoder, path string) (err error) {
	o[path], err = d.Token()
	open, ok := o[path].(json.Delim)
	if !ok {
		return err
	}
	return d.Each(open, func(key string, place int) error {
		if d.depth > 3 || open == '[' && place > 0 {
			return d.skip()
		}
		return o.add(d, path+"/"+key)
	})
}
