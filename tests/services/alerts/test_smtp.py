"""Mail over TLS with a login, against aiosmtpd."""

import pytest
from aiosmtpd.smtp import AuthResult

from tests.services.servers import smtp_server
from tests.services.sources.stands import PASSWORD, USER, Certificates
from windsite.services.alerts.smtp import Letter, send
from windsite.services.queue.environment import Environment
from windsite.services.queue.work import PassingError

LETTER = Letter("key", ["ops@example.org"], "Ridge", "Late data")


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_the_password_goes_only_to_a_server_whose_certificate_is_trusted(tmp_path, monkeypatch, security):
    certificates, told = Certificates(tmp_path), []

    def check(server, session, envelope, mechanism, data):
        told.append(data.password.decode())
        return AuthResult(success=told[-1] == PASSWORD, handled=False)

    starting = {"tls_context": certificates.serving(), "require_starttls": True}
    at_once = {"ssl_context": certificates.serving(), "auth_require_tls": False}
    with smtp_server(authenticator=check, **(starting if security == "starttls" else at_once)) as box:
        server = {
            "smtp_host": "127.0.0.1",
            "smtp_port": box.port,
            "smtp_security": security,
            "smtp_user": USER,
        }
        with pytest.raises(PassingError, match="certificate verify failed"):
            send(LETTER, Environment(**server, smtp_password=PASSWORD))
        assert told == []
        monkeypatch.setenv("SSL_CERT_FILE", certificates.authority)
        with pytest.raises(PassingError, match="535"):
            send(LETTER, Environment(**server, smtp_password="wrong"))
        assert send(LETTER, Environment(**server, smtp_password=PASSWORD)) == []
    assert [mail["Subject"] for mail in box.mails] == ["Ridge"]
