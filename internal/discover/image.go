package discover

type image struct{}

func (s *search) imageGroups() ([]*group, []*candidate) { return nil, s.files }
