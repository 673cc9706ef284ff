"""Sends mail."""

import re
import smtplib
import ssl
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, parseaddr
from pathlib import Path

from windsite.domain.errors import UsageError
from windsite.services.queue.environment import Environment
from windsite.services.queue.work import PassingError

_ADDRESS = re.compile(r"[\w.!#$%&'*+/^`{|}~-]+@[A-Za-z0-9.-]+", re.ASCII)
_PORTS = {"starttls": 587, "tls": 465, "none": 25}


@dataclass(frozen=True)
class Letter:
    """`key` makes its Message-ID, by which a mail system can drop a copy sent after a crash."""

    key: str
    recipients: Sequence[str]
    subject: str
    text: str
    pdf: Path | None = None


def checked_address(address: str) -> str:
    if not _ADDRESS.fullmatch(address):
        raise UsageError(f"{address!r} is not a mail address such as name@example.org.")
    return address


def send(letter: Letter, settings: Environment) -> list[str]:
    """Returns the recipients that the server refused, if it took any."""
    if settings.smtp_host is None:
        raise UsageError("No mail server is set. Set WINDSITE_SMTP_HOST for the workers, and retry the job.")
    message = _message(letter, settings)
    try:
        with closing(_connect(settings.smtp_host, settings)) as server:
            if settings.smtp_security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if settings.smtp_user and settings.smtp_password:
                server.login(settings.smtp_user, settings.smtp_password.get_secret_value())
            refused = sorted(server.send_message(message))
            with suppress(OSError):  # The mail has gone, and must not be sent again over a rude goodbye.
                server.quit()
            return refused
    except UnicodeError:
        raise UsageError("WINDSITE_SMTP_HOST, _USER and _PASSWORD must be plain ASCII.") from None
    except smtplib.SMTPNotSupportedError as error:
        raise PassingError(
            f"The mail server does not suit WINDSITE_SMTP_SECURITY or _USER: {error}"
        ) from None
    except OSError as error:
        raise PassingError(f"The mail server {settings.smtp_host} did not take the mail: {error}.") from None


def _connect(host: str, settings: Environment) -> smtplib.SMTP:
    port, timeout_s = settings.smtp_port or _PORTS[settings.smtp_security], settings.timeout_s
    if settings.smtp_security == "tls":
        return smtplib.SMTP_SSL(host, port, timeout=timeout_s, context=ssl.create_default_context())
    return smtplib.SMTP(host, port, timeout=timeout_s)


def _message(letter: Letter, settings: Environment) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"] = settings.mail_from
    message["To"] = ", ".join(map(checked_address, letter.recipients))
    # A name that looks like an encoded word would be decoded, perhaps into a line break.
    message["Subject"] = " ".join(letter.subject.split()).replace("=?", "= ?")
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = (
        f"<{letter.key}@{checked_address(parseaddr(settings.mail_from)[1]).split('@')[1]}>"
    )
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(letter.text)
    if letter.pdf:
        try:
            content = letter.pdf.read_bytes()
        except OSError as error:
            raise PassingError(f"{letter.pdf} cannot be attached: {error.strerror}.") from None
        message.add_attachment(content, maintype="application", subtype="pdf", filename=letter.pdf.name)
    return message
