package jsonrecords

// An Outline has the first byte of each value near the top of a JSON file, by its path, such as "/jobs/0/id".
// It reaches three levels down, and takes only the first element of a list.
type Outline map[string]byte

// OutlineOf takes the start of a file, which need not be valid JSON.
func OutlineOf(start []byte) Outline {
	outline := Outline{}
	outline.add(newCursor(start, span{0, len(start)}), "")
	return outline
}

// Has reports whether there is a value at the path.
func (o Outline) Has(path string) bool { return o[path] != 0 }

func (o Outline) add(c *cursor, path string) {
	const levels = 3
	first := c.peek()
	if o[path] = first; first != '{' && first != '[' || c.depth >= levels {
		c.skip()
		return
	}
	c.token()
	for i := 0; c.more(); i++ {
		switch {
		case first == '{':
			o.add(c, path+"/"+string(c.text()))
		case i == 0:
			o.add(c, path+"/0")
		default:
			c.skip()
		}
	}
	c.token()
}
