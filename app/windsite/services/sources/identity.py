"""Checks that a server is the one that was meant, before it is told a password."""

import base64
import hashlib
import re
import ssl
from contextlib import suppress
from pathlib import Path

from pydantic import Field

from windsite.domain.errors import InputError, UsageError
from windsite.domain.settings import Strict
from windsite.services.disk import absolute, exists

TO_TRUST = "Name its authority with `windsite sources set SOURCE --trust-file`, or pin it with --fingerprint."


class Identity(Strict):
    """How to know a server. Without a `fingerprint` or a `trust_file`, the system's own lists decide."""

    check: bool | None = Field(True, description="None for a source that is older than the check.")
    fingerprint: str | None = Field(None, description="The SHA-256 of its host key or its certificate.")
    trust_file: str | None = Field(None, description="A known_hosts file, or certificates in PEM form.")

    def checked(self) -> "Identity":
        if (self.fingerprint or self.trust_file) and not self.check:
            raise UsageError("--fingerprint and --trust-file make no sense with --no-check-identity.")
        path = self.trust_file and absolute(self.trust_file)
        if path and not (exists(path) and path.is_file()):
            raise UsageError(f"--trust-file: there is no file {path}.")
        pinned = self.fingerprint and _written(_parsed(self.fingerprint))
        return Identity(check=self.check, fingerprint=pinned or None, trust_file=str(path) if path else None)

    def require_pinned(self, shown: bytes | None) -> None:
        """`shown` is the server's key or certificate."""
        if self.fingerprint and (found := fingerprint_of(shown or b"")) != self.fingerprint:
            raise InputError(
                f"The server's fingerprint is {found}, not {self.fingerprint}. If its owner confirms the new "
                "one, give it to `windsite sources set SOURCE --fingerprint`."
            )

    def tls_context(self) -> ssl.SSLContext:
        """With a fingerprint, the caller must pass each connection's certificate to `require_pinned`."""
        try:
            context = ssl.create_default_context(cafile=self.trust_file)
        except OSError as error:
            name = Path(self.trust_file or "")
            raise UsageError(
                f"{name} cannot be read as certificates in PEM form: {error.strerror}."
            ) from None
        if self.fingerprint or not self.check:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context

    def warning(self, shown: bytes | None) -> str | None:
        """For a source that goes unchecked only because it is older than the check."""
        if self.check is not None:
            return None
        return (
            "The server's identity is not checked, so another could pose as it. If its owner confirms the "
            f"fingerprint, run `windsite sources set SOURCE --fingerprint {fingerprint_of(shown or b'')}`."
        )


def fingerprint_of(shown: bytes) -> str:
    return _written(hashlib.sha256(shown).digest())


def _written(sha: bytes) -> str:
    return f"SHA256:{base64.b64encode(sha).decode().rstrip('=')}"


def _parsed(text: str) -> bytes:
    """As ssh-keygen writes it, in base 64, or as OpenSSL does, in hexadecimal."""
    bare = re.sub(r"(?i)^sha-?256(:| fingerprint=)", "", text.strip())
    with suppress(ValueError):
        sha = base64.b64decode(f"{bare.rstrip('=')}=", validate=True) if len(bare) < 45 else None
        if len(sha := sha or bytes.fromhex(bare.replace(":", ""))) == hashlib.sha256().digest_size:
            return sha
    raise UsageError(
        "--fingerprint must be SHA-256, as `ssh-keygen -l` or `openssl x509 -fingerprint -sha256` gives it."
    )
