"""Users and tokens, and each user's own account."""

from typing import Annotated, Self

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from windsite.services.access import logins, users
from windsite.services.access.users import MOST_TOKEN_DAYS, Role, Token, User
from windsite.web.api.documents import Body, Versioned, why
from windsite.web.dependencies import Account, RowId, Server, client_address, require_editor

router = APIRouter(tags=["users"])
_READS = [Depends(require_editor)]
_CHANGES = [Depends(why)]
Portfolios = Annotated[
    list[str] | None, Field(description="Those that a viewer is limited to, or null for every site.")
]


class UserDocument(BaseModel):
    id: int
    name: str
    role: Role
    portfolios: Portfolios
    version: str

    @classmethod
    def of(cls, user: User) -> Self:
        return cls(**dict(user), version=user.version)


class Users(BaseModel):
    users: list[UserDocument]


class Tokens(BaseModel):
    tokens: list[Token]


class Secret(BaseModel):
    token: str = Field(description="It cannot be shown again")


class Password(Body):
    password: str = Field(description="At least 8 characters.")


class NewUser(Password):
    name: str
    role: Role = "viewer"
    portfolios: Portfolios = None


class Access(Versioned):
    role: Role
    portfolios: Portfolios


class NewToken(Body):
    label: str = Field("", description="What it is for.")
    days: int | None = Field(None, ge=1, le=MOST_TOKEN_DAYS, description="Until it expires.")


class Confirmed(Body):
    current: str = Field(description="Your present password.")


class OwnPassword(Password, Confirmed):
    pass


class OwnToken(NewToken, Confirmed):
    pass


@router.get("/users", dependencies=_READS)
def list_users(server: Server) -> Users:
    return Users(users=[UserDocument.of(user) for user in users.list_users(server.store)])


@router.post("/users", status_code=201, dependencies=_CHANGES)
def add_user(server: Server, new: NewUser) -> UserDocument:
    """The first user turns the login on, and must be an editor."""
    return UserDocument.of(
        users.add_user_online(server.store, new.name, new.password, new.role, new.portfolios)
    )


@router.put("/users/{number}", dependencies=_CHANGES)
def set_access(server: Server, number: RowId, new: Access) -> UserDocument:
    """Change a user's role and portfolios. The last editor stays one."""
    name = users.find_user(server.store, number).name
    return UserDocument.of(users.set_access(server.store, name, new.role, new.portfolios, new.version))


@router.put("/users/{number}/password", status_code=204, dependencies=_CHANGES)
def reset_password(server: Server, number: RowId, new: Password) -> None:
    """Logs the user out everywhere. Their tokens stay valid."""
    users.set_password(server.store, users.find_user(server.store, number).name, new.password)


@router.post("/users/{number}/tokens", status_code=201, dependencies=_CHANGES)
def add_token(server: Server, number: RowId, new: NewToken) -> Secret:
    """A token with this user's rights."""
    name = users.find_user(server.store, number).name
    return Secret(token=users.add_token(server.store, name, new.label, new.days))


@router.delete("/users/{number}", status_code=204, dependencies=_CHANGES)
def remove_user(server: Server, number: RowId) -> None:
    """With their sessions and tokens. The last editor stays."""
    users.remove_user(server.store, users.find_user(server.store, number).name, keep_an_editor=True)


@router.get("/tokens", dependencies=_READS)
def list_tokens(server: Server) -> Tokens:
    return Tokens(tokens=users.list_tokens(server.store))


@router.delete("/tokens/{number}", status_code=204, dependencies=_CHANGES)
def revoke_token(server: Server, number: RowId) -> None:
    users.revoke_token(server.store, number)


@router.get("/account")
def show_account(user: Account) -> UserDocument:
    """Whose token this is."""
    return UserDocument.of(user)


@router.put("/account/password", status_code=204)
def change_own_password(request: Request, server: Server, user: Account, new: OwnPassword) -> None:
    """Logs you out everywhere. Your tokens stay valid."""
    logins.confirm(server.store, user, new.current, client_address(request))
    users.set_password(server.store, user.name, new.password)


@router.get("/account/tokens")
def list_own_tokens(server: Server, user: Account) -> Tokens:
    return Tokens(tokens=users.list_tokens(server.store, user.name))


@router.post("/account/tokens", status_code=201)
def add_own_token(request: Request, server: Server, user: Account, new: OwnToken) -> Secret:
    """It takes your password, so that a token cannot renew itself."""
    logins.confirm(server.store, user, new.current, client_address(request))
    return Secret(token=users.add_token(server.store, user.name, new.label, new.days))


@router.delete("/account/tokens/{number}", status_code=204)
def revoke_own_token(server: Server, user: Account, number: RowId) -> None:
    users.revoke_token(server.store, number, user.name)
