"""What a phone needs: this computer's address on the network, a certificate, and a QR code."""

import socket
from datetime import UTC, datetime, timedelta
from io import BytesIO, StringIO
from ipaddress import ip_address

import segno
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

_NOWHERE = "192.0.2.1"  # kept for documentation, so only the default route leads there


def network_address() -> str | None:
    """The IPv4 address by which this computer reaches its network. Nothing is sent."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect((_NOWHERE, 9))
            return probe.getsockname()[0]
    except OSError:
        return None


def self_signed(host: str) -> bytes:
    """A new key and its certificate, in PEM. It is no authority, so it vouches for nothing else."""
    try:
        subject: x509.GeneralName = x509.IPAddress(ip_address(host))
    except ValueError:
        subject = x509.DNSName(host.encode("idna").decode())
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "inktrace")])
    # Apple's systems ask for an alternative name, this usage, and a life under 825 days.
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=365))
        .add_extension(x509.SubjectAlternativeName([subject]), critical=False)
        .add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.SERVER_AUTH]), False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    return secret + certificate.public_bytes(pem)


def qr_svg(address: str) -> bytes:
    """Black on white, whatever the page around it."""
    picture = BytesIO()
    segno.make_qr(address).save(picture, kind="svg", scale=6, light="#fff")
    return picture.getvalue()


def qr_text(address: str, *, colour: bool) -> str:
    """In block characters. Without `colour` it is right only on a dark background."""
    text = StringIO()
    segno.make_qr(address).terminal(text, border=2, compact=True)
    line = "\x1b[97;40m{}\x1b[0m" if colour else "{}"
    return "\n".join(map(line.format, text.getvalue().splitlines()))
