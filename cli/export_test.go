package cli

// OnTerminal is how a terminal shows these messages.
func OnTerminal(messages string) string { return wrap(messages, 2) }
