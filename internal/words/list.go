package words

// List turns nil into an empty slice, so that JSON has [] and not null.
func List[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
