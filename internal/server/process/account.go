package process

import (
	"fmt"
	"os"
	"os/user"
	"strconv"
	"strings"
)

// Account is the rights of a process.
type Account struct {
	UID    int   `json:"uid"`
	GID    int   `json:"gid"`
	Groups []int `json:"groups"`
}

// Account gives the process's user and groups. Where real and effective ids differ, it takes the one that is not
// root's: any user can start a set-uid program under a title of their choice.
func (p *Process) Account() (Account, error) {
	status, err := p.proc.NewStatus()
	if err != nil {
		return Account{}, err
	}
	account := Account{UID: firstNotRoot(status.UIDs), GID: firstNotRoot(status.GIDs)}
	text, err := os.ReadFile(p.path("status"))
	if err != nil {
		return Account{}, err
	}
	for line := range strings.Lines(string(text)) {
		groups, found := strings.CutPrefix(line, "Groups:")
		if !found {
			continue
		}
		for field := range strings.FieldsSeq(groups) {
			if gid, err := strconv.Atoi(field); err == nil {
				account.Groups = append(account.Groups, gid)
			}
		}
	}
	return account, nil
}

func firstNotRoot(ids [4]uint64) int {
	for _, id := range ids {
		if id != 0 {
			return int(id)
		}
	}
	return 0
}

// WithinPrivileges runs work so that a program which it starts gets no capability that the process lacks, and gains
// nothing from a set-uid bit. Work keeps one thread throughout, as Pdeathsig needs.
func (p *Process) WithinPrivileges(work func() error) error {
	status, err := p.proc.NewStatus()
	if err != nil {
		return err
	}
	allowed := status.CapEff
	if !p.sharesNamespace("user") {
		allowed = 0 // its capabilities count only inside its own namespace
	}
	return onOwnThread(func() error {
		if err := limitPrivileges(allowed); err != nil {
			return fmt.Errorf("cannot give up privileges: %w", err)
		}
		return work()
	})
}

// AccountNamed looks a user up by name or number.
func AccountNamed(name string) (Account, bool) {
	if uid, err := strconv.Atoi(name); err == nil {
		account := Account{UID: uid, GID: uid}
		if found, err := user.LookupId(name); err == nil {
			account.GID, _ = strconv.Atoi(found.Gid)
		}
		return account, true
	}
	found, err := user.Lookup(name)
	if err != nil {
		return Account{}, false
	}
	uid, uidErr := strconv.Atoi(found.Uid)
	gid, gidErr := strconv.Atoi(found.Gid)
	return Account{UID: uid, GID: gid}, uidErr == nil && gidErr == nil
}

// Name gives the user's name, or else its number.
func (a Account) Name() string {
	id := strconv.Itoa(a.UID)
	if found, err := user.LookupId(id); err == nil {
		return found.Username
	}
	return "user " + id
}
