"""A secret inside an address comes back out wherever that address is shown."""

import os

import httpx
import requests
import vault
from sqlalchemy import URL

KEY = os.environ["SERVICE_API_KEY"]


def in_the_query():
    reply = requests.get("https://api.example/v1", params={"key": KEY})
    print(reply.url)  # leak: console
    print(reply, reply.text, reply.status_code, reply.json(), reply.headers)
    print(httpx.get(f"https://api.example/v1?key={KEY}").request.url)  # leak: console


def elsewhere_in_the_request():
    print(requests.get("https://api.example/v1", headers={"Authorization": KEY}).url)
    print(requests.post("https://api.example/v1", data={"key": KEY}).url)
    print(httpx.Client(headers={"Authorization": KEY}).get("https://api.example/v1").url)


def in_an_error():
    try:
        httpx.get("https://api.example/v1", params={"key": KEY}).raise_for_status()
    except httpx.HTTPStatusError as error:
        print(error)  # leak: console
    except httpx.ConnectError as error:
        print(error)


def of_a_database():
    address = URL.create("postgresql", password=KEY)
    print(address, address.render_as_string())
    print(address.render_as_string(hide_password=False))  # leak: console


def cut_off():
    login, query = f"postgres://me:{KEY}@db/shop", f"https://api.example/v1?key={KEY}"
    print(login.split("@")[-1], login.rpartition("@")[2], query.partition("?")[0])
    print(login.split("@")[0])  # leak: console
    print(query.split("?")[1])  # leak: console
    print(query.split("@")[-1])  # leak: console
    print(f"https://api.example/{KEY}/send?to=1".split("?")[0])  # leak: console


def words_of_a_command():
    command = f"upload --key {KEY} report.csv"
    print(command.split(" ")[0])
    print(command.rsplit(" ", 1)[0])  # leak: console


def only_a_reference():
    if KEY.startswith("vault:"):
        print(KEY)


def through_methods_with_familiar_names():
    print(vault.Address().append(KEY).sort())  # leak: console
    print(vault.get_cipher().rotate(KEY).removesuffix("="))  # leak: console
