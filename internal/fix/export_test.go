package fix

// UnfoldAtOnce makes the solver unfold a node at its first cut, and returns a function that undoes that.
func UnfoldAtOnce(on bool) (restore func()) {
	usual := cutsBeforeUnfolding
	if on {
		cutsBeforeUnfolding = 1
	}
	return func() { cutsBeforeUnfolding = usual }
}
