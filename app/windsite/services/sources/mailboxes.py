"""Takes the attachments of the mail that loggers send. The mailbox is opened read-only.

A message's number only says where to go on. What was taken is known by its content, so that a server may
renumber its messages, or deliver one twice.
"""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import getaddresses
from fnmatch import fnmatchcase
from pathlib import PureWindowsPath
from urllib.parse import unquote, urlsplit

import imap_tools
from pydantic import BaseModel

from windsite.domain.errors import InputError, UsageError
from windsite.services.intake.batches import is_hidden
from windsite.services.intake.naming import undated
from windsite.services.queue.work import PassingError, Work
from windsite.services.sources import remote
from windsite.services.sources.definitions import Mailbox, variable_prefix
from windsite.services.sources.handover import Look, kept_for_ingest
from windsite.store import files, jobs, sources
from windsite.store.jobs import NewJob
from windsite.store.models.base import now
from windsite.store.models.jobs import SightingRow, SourceRow
from windsite.store.names import digest, tidy

_LARGEST_BYTES = 200_000_000
_STRANGERS_NAMED = 5
_NOT_DATA = (".p7s", ".asc", ".sig", ".vcf", ".ics", ".png", ".jpg", ".jpeg", ".gif")


class _Progress(BaseModel):
    """Messages up to `uid` have been looked at. That holds only under the same `numbering` and senders."""

    numbering: str = ""
    uid: int = 0


def look_in_mailbox(work: Work, source: SourceRow, mailbox: Mailbox) -> Look:
    look, strangers, too_large = Look(), dict[str, None](), []
    timeout_s = work.settings.timeout_s
    with remote.explained(mailbox.location, timeout_s), _opened(mailbox, source.name, timeout_s) as server:
        progress = _resumed(server, mailbox, _Progress.model_validate(source.progress))
        # A range that ends in * always holds the last message, even if that is an older one.
        uids = [uid for uid in map(int, server.uids(f"UID {progress.uid + 1}:*", None)) if uid > progress.uid]
        for progress.uid in sorted(uids):
            found = None
            for head in _fetched(server, progress.uid, headers_only=True):
                if not mailbox.allows(sender := _sender(head)):
                    strangers[tidy(sender) or "no one address"] = None
                elif head.size_rfc822 > _LARGEST_BYTES:
                    too_large.append(f"{sender} on {head.date:%Y-%m-%d}")
                else:
                    found = next(_fetched(server, progress.uid), None)
            look.queued += _take(work, source.id, mailbox, found, progress)
    if too_large:
        raise InputError(f"Mail of over {_LARGEST_BYTES / 1e6:.0f} MB was left, from {', '.join(too_large)}.")
    if strangers:
        look.notes.append(
            f"Mail from other senders was left: {', '.join(list(strangers)[:_STRANGERS_NAMED])}."
        )
    return look


@contextmanager
def _opened(mailbox: Mailbox, source: str, timeout_s: float) -> Iterator[imap_tools.BaseMailBox]:
    url, (user, password) = urlsplit(mailbox.location), remote.login(source)
    user, prefix = user or unquote(url.username or ""), variable_prefix(source)
    if not (user and password):
        raise UsageError(f"The mailbox needs {prefix}USER and {prefix}PASSWORD in the workers' environment.")
    kind, port = (imap_tools.MailBox, 993) if url.scheme == "imaps" else (imap_tools.MailBoxStartTls, 143)
    server = kind(url.hostname or "", url.port or port, timeout_s, ssl_context=mailbox.identity.tls_context())
    try:
        assert isinstance(server.client.sock, ssl.SSLSocket)
        mailbox.identity.require_pinned(server.client.sock.getpeercert(binary_form=True))
        (server.login if (user + password).isascii() else server.login_utf8)(user, password, None)
        server.folder.set(_folder(mailbox), readonly=True)
        yield server
        with suppress(OSError, server.client.error, imap_tools.ImapToolsError):
            server.logout()
    except imap_tools.MailboxLoginError:
        raise PassingError(f"The mail server refused the login. Check {prefix}USER and _PASSWORD.") from None
    except imap_tools.MailboxFolderSelectError:
        raise PassingError(f"The mailbox has no folder {_folder(mailbox)!r} that can be opened.") from None
    finally:
        with suppress(OSError):
            server.client.shutdown()


def _folder(mailbox: Mailbox) -> str:
    return unquote(urlsplit(mailbox.location).path).strip("/") or "INBOX"


def _resumed(server: imap_tools.BaseMailBox, mailbox: Mailbox, last: _Progress) -> _Progress:
    """From the start if the server has renumbered, whether it says so or only counts from lower down."""
    validity, following = (server.client.response(code)[1][-1] for code in ("UIDVALIDITY", "UIDNEXT"))
    numbering = digest(validity, mailbox.senders)
    went_back = following is not None and int(following) <= last.uid
    return last if numbering == last.numbering and not went_back else _Progress(numbering=numbering)


def _fetched(
    server: imap_tools.BaseMailBox, uid: int, *, headers_only: bool = False
) -> Iterator[imap_tools.MailMessage]:
    """Nothing, if someone has just deleted it."""
    return server.fetch(uid_list=[str(uid)], mark_seen=False, headers_only=headers_only)


def _sender(message: imap_tools.MailMessage) -> str:
    """Nothing, unless it is from one address. No stranger's malformed header may hold up the rest."""
    try:
        addresses = getaddresses([str(header) for header in message.obj.get_all("From", [])])
    except RecursionError:
        return ""
    return addresses[0][1].lower() if len(addresses) == 1 else ""


def _attachments(message: imap_tools.MailMessage, pattern: str) -> Iterator[tuple[str, bytes]]:
    """Those of a forwarded message too, but no signatures or logos."""
    for part in message.attachments:
        name = tidy(PureWindowsPath(part.filename).name)
        is_data = not part.content_type.startswith(("image/", "message/")) and not name.lower().endswith(
            _NOT_DATA
        )
        if (
            name
            and is_data
            and not is_hidden(name)
            and fnmatchcase(name.lower(), pattern.lower())
            and part.payload
        ):
            yield name, part.payload


def _take(
    work: Work, source_id: int, mailbox: Mailbox, message: imap_tools.MailMessage | None, progress: _Progress
) -> int:
    """The jobs, the note of the message and the progress are committed together."""
    new, seen = [], []
    if message and (attached := list(_attachments(message, mailbox.pattern))):
        sender, contents = _sender(message), [(name, files.sha256(data)) for name, data in attached]
        key = digest(sender, message.obj["Message-ID"], message.obj["Date"], contents)
        with work.store.read() as tx:
            known = sources.has_seen(tx, source_id, key)
        if not known:
            new = [_kept(work, mailbox, sender, f"{sender}/{key[:8]}", *each) for each in attached]
            seen = [SightingRow(source_id=source_id, path_hash=key, stamp="", seen_at=now())]
    with work.store.write(work.guard) as tx:
        sources.get(tx, SourceRow, source_id).progress = progress.model_dump()
        sources.save_sightings(tx, *seen)
        jobs.add(tx, *new)
    return len(new)


def _kept(work: Work, mailbox: Mailbox, sender: str, place: str, name: str, data: bytes) -> NewJob:
    """A file that names no station goes to its sender's, since loggers of one make name files alike."""
    station = (undated(name) or sender) if mailbox.station_per_file else sender
    return kept_for_ingest(
        work, f"{place}/{name}", data, mailbox.request.model_copy(update={"folder": station})
    )
